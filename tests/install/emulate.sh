#!/usr/bin/env bash
# Runs what qemu-user can of a build for aarch64.
# usage: emulate.sh BUILD
set -euo pipefail
