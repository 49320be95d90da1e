/* The formats are those of DWARF 5, section 6.4, and of the Linux Standard Base, "Exception
 * Frames". They are trusted, as the C++ runtime trusts them. */
#include "runtime/observe/frame_rule.h"

#include <dlfcn.h>
#include <string.h>

#include "support/arch.h"

enum { ENCODING_FORMAT = 0x0f, ENCODING_OF_TABLE = 0x3b, OP_DEREF = 0x06, OP_BREG0 = 0x70 };

enum instruction {
  CFA_NOP = 0x00,
  CFA_ADVANCE_1 = 0x02,
  CFA_ADVANCE_2 = 0x03,
  CFA_ADVANCE_4 = 0x04,
  CFA_OFFSET_EXTENDED = 0x05,
  CFA_RESTORE_EXTENDED = 0x06,
  CFA_UNDEFINED = 0x07,
  CFA_SAME_VALUE = 0x08,
  CFA_REGISTER = 0x09,
  CFA_REMEMBER = 0x0a,
  CFA_RECALL = 0x0b,
  CFA_DEFINE = 0x0c,
  CFA_DEFINE_REGISTER = 0x0d,
  CFA_DEFINE_OFFSET = 0x0e,
  CFA_DEFINE_EXPRESSION = 0x0f,
  CFA_EXPRESSION = 0x10,
  CFA_OFFSET_SIGNED = 0x11,
  CFA_SIGN_RETURN_ADDRESS = 0x2d,
  CFA_ARGUMENTS_SIZE = 0x2e,
  /* These three have an operand in their low bits. */
  CFA_ADVANCE = 0x40,
  CFA_OFFSET = 0x80,
  CFA_RESTORE = 0xc0,
  CFA_OPERAND = 0x3f,
};

enum { REMEMBERED = 4 };

struct machine {
  const uint8_t *at;
  uint64_t location, code_factor, return_register;
  int64_t data_factor;
  uint8_t encoding;
  bool augmented;
  uint32_t depth;
  struct frame_rule rule, initial, remembered[REMEMBERED];
};

static uint64_t take_fixed(const uint8_t **at, size_t size) {
  uint64_t value = 0;
  memcpy(&value, *at, size);
  *at += size;
  return value;
}

static uint64_t take_leb(const uint8_t **at, bool is_signed) {
  uint64_t value = 0;
  unsigned shift = 0;
  uint8_t byte = 0;
  do {
    byte = *(*at)++;
    if (shift < 64) value |= (uint64_t)(byte & 0x7f) << shift;
    shift += 7;
  } while (byte & 0x80);
  return is_signed && byte & 0x40 && shift < 64 ? value | UINT64_MAX << shift : value;
}

static uint64_t take_unsigned(const uint8_t **at) {
  return take_leb(at, false);
}

static int64_t take_signed(const uint8_t **at) {
  return (int64_t)take_leb(at, true);
}

static uint64_t take_encoded(const uint8_t **at, uint8_t encoding) {
  static const uint8_t sizes[8] = {sizeof(void *), 0, 2, 4, 8};
  const uint8_t size = sizes[encoding & 7];
  return size ? take_fixed(at, size) : take_unsigned(at);
}

static enum base base_of(uint64_t dwarf_register) {
  if (dwarf_register == ARCH_DWARF_SP) return BASE_SP;
  return dwarf_register == ARCH_DWARF_FP ? BASE_FP : BASE_NONE;
}

/* Realigned frames and signal frames use one shape: a register plus an offset, perhaps loaded. */
static struct place take_expression(const uint8_t **at, bool *indirect) {
  const uint64_t size = take_unsigned(at);
  const uint8_t *next = *at, *const end = *at += size;
  const enum base base = base_of((uint64_t)(*next++ - OP_BREG0));
  if (!base) return (struct place){BASE_NONE, 0};
  const int32_t offset = (int32_t)take_signed(&next);
  *indirect = next < end && *next == OP_DEREF;
  return (struct place){next + *indirect == end ? base : BASE_NONE, offset};
}

static void save(struct machine *machine, uint64_t dwarf_register, struct place place) {
  if (dwarf_register == machine->return_register) machine->rule.return_address = place;
  if (dwarf_register == ARCH_DWARF_FP) machine->rule.fp = place;
}

static void save_in_frame(struct machine *machine, uint64_t dwarf_register, int64_t factor) {
  save(machine, dwarf_register,
       (struct place){BASE_FRAME, (int32_t)(factor * machine->data_factor)});
}

static void restore(struct machine *machine, uint64_t dwarf_register) {
  const struct frame_rule *initial = &machine->initial;
  save(machine, dwarf_register,
       dwarf_register == ARCH_DWARF_FP ? initial->fp : initial->return_address);
}

/* The instructions whose first operand is a register. */
static bool execute_on_register(struct machine *machine, enum instruction instruction) {
  const uint8_t **at = &machine->at;
  const uint64_t dwarf_register = take_unsigned(at);
  bool indirect = false;
  switch (instruction) {
    case CFA_OFFSET_EXTENDED:
      save_in_frame(machine, dwarf_register, (int64_t)take_unsigned(at));
      return true;
    case CFA_OFFSET_SIGNED: save_in_frame(machine, dwarf_register, take_signed(at)); return true;
    case CFA_RESTORE_EXTENDED: restore(machine, dwarf_register); return true;
    case CFA_EXPRESSION: save(machine, dwarf_register, take_expression(at, &indirect)); return true;
    case CFA_REGISTER: take_unsigned(at); __attribute__((fallthrough));
    case CFA_UNDEFINED:
    case CFA_SAME_VALUE: save(machine, dwarf_register, (struct place){BASE_NONE, 0}); return true;
    case CFA_DEFINE:
      machine->rule.frame.offset = (int32_t)take_unsigned(at);
      __attribute__((fallthrough));
    case CFA_DEFINE_REGISTER:
      machine->rule.frame.base = base_of(dwarf_register);
      machine->rule.indirect = false;
      return true;
    default: return false;
  }
}

static bool execute(struct machine *machine) {
  const uint8_t **at = &machine->at;
  const uint8_t byte = *(*at)++, operand = byte & CFA_OPERAND;
  struct frame_rule *rule = &machine->rule;
  switch (byte > CFA_OPERAND ? byte - operand : byte) {
    case CFA_NOP:
    case CFA_SIGN_RETURN_ADDRESS: return true;
    case CFA_ARGUMENTS_SIZE: take_unsigned(at); return true;
    case CFA_ADVANCE: machine->location += operand * machine->code_factor; return true;
    case CFA_ADVANCE_1:
    case CFA_ADVANCE_2:
    case CFA_ADVANCE_4:
      machine->location += take_fixed(at, 1U << (byte - CFA_ADVANCE_1)) * machine->code_factor;
      return true;
    case CFA_OFFSET: save_in_frame(machine, operand, (int64_t)take_unsigned(at)); return true;
    case CFA_RESTORE: restore(machine, operand); return true;
    case CFA_DEFINE_OFFSET: rule->frame.offset = (int32_t)take_unsigned(at); return true;
    case CFA_DEFINE_EXPRESSION: rule->frame = take_expression(at, &rule->indirect); return true;
    case CFA_REMEMBER:
      if (machine->depth == REMEMBERED) return false;
      machine->remembered[machine->depth++] = *rule;
      return true;
    case CFA_RECALL:
      if (!machine->depth) return false;
      *rule = machine->remembered[--machine->depth];
      return true;
    default: return execute_on_register(machine, byte);
  }
}

static bool run(struct machine *machine, const uint8_t *end, uint64_t until) {
  while (machine->at < end && machine->location <= until)
    if (!execute(machine)) return false;
  return true;
}

static const uint8_t *end_of(const uint8_t *entry) {
  const uint64_t length = take_fixed(&entry, sizeof(uint32_t));
  return entry + length;
}

static void read_augmentation(struct machine *machine, const char *letters) {
  const uint64_t size = take_unsigned(&machine->at);
  const uint8_t *data = machine->at;
  machine->at += size;
  for (; *letters; letters++) {
    if (*letters == 'S') machine->rule.interrupted = true;
    if (*letters == 'R') machine->encoding = *data++;
    if (*letters == 'L') data++;
    if (*letters == 'P') {
      const uint8_t encoding = *data++;
      take_encoded(&data, encoding);
    }
  }
}

/* Runs the entry that a group of functions has in common. */
static bool start(struct machine *machine, const uint8_t *common) {
  const uint8_t version = common[2 * sizeof(uint32_t)];
  const char *augmentation = (const char *)common + 2 * sizeof(uint32_t) + 1;
  for (machine->at = (const uint8_t *)augmentation; *machine->at++;) continue;
  machine->code_factor = take_unsigned(&machine->at);
  machine->data_factor = take_signed(&machine->at);
  machine->return_register = version == 1 ? *machine->at++ : take_unsigned(&machine->at);
  machine->augmented = augmentation[0] == 'z';
  if (machine->augmented) read_augmentation(machine, augmentation + 1);
  const bool understood = run(machine, end_of(common), UINT64_MAX);
  machine->initial = machine->rule;
  return understood;
}

/* The entry of the last function that starts at or before the instruction, or NULL. */
static const uint8_t *find_entry(uintptr_t instruction, uintptr_t *function) {
  struct dl_find_object found;
  if (_dl_find_object((void *)instruction, &found) != 0 || !found.dlfo_eh_frame) return NULL;
  const uint8_t *const header = found.dlfo_eh_frame, *at = header + 4;
  if (header[3] != ENCODING_OF_TABLE) return NULL;
  take_encoded(&at, header[1]);
  uint64_t count = take_encoded(&at, header[2]);
  const struct row { int32_t function, entry; } *row = (const struct row *)(const void *)at;
  for (; count > 1; count -= count / 2)
    if ((uintptr_t)(header + row[count / 2].function) <= instruction) row += count / 2;
  if (!count) return NULL;
  *function = (uintptr_t)(header + row->function);
  return header + row->entry;
}

struct frame_rule frame_rule_at(uintptr_t instruction) {
  const struct frame_rule none = {0};
  uintptr_t function = 0;
  const uint8_t *entry = find_entry(instruction, &function);
  if (!entry) return none;
  const uint8_t *const link = entry + sizeof(uint32_t), *at = link;
  struct machine machine = {0};
  if (!start(&machine, link - take_fixed(&at, sizeof(uint32_t)))) return none;
  take_encoded(&at, machine.encoding);
  if (instruction - function >= take_encoded(&at, machine.encoding & ENCODING_FORMAT)) return none;
  const uint64_t skipped = machine.augmented ? take_unsigned(&at) : 0;
  machine.at = at + skipped;
  machine.location = 0;
  const bool understood = run(&machine, end_of(entry), instruction - function);
  return understood && machine.rule.return_address.base ? machine.rule : none;
}
