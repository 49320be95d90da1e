#include <stdio.h>

#include "scenario.h"

int main(void) {
  request_meets_expiry();
  puts("passed");
}
