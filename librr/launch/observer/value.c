/* A wrapped variable's bytes as text, by the rr_shape that its macros left. */
#include <inttypes.h>
#include <librr.h>
#include <stdlib.h>
#include <string.h>

#include "launch/observer.h"

/* What __builtin_classify_type gives. */
enum { CLASS_INTEGER = 1, CLASS_BOOLEAN = 4, CLASS_POINTER = 5, CLASS_REAL = 8 };

static void format_integer(uint64_t bits, uint32_t size, bool is_unsigned, char *text) {
  const uint64_t sign = UINT64_C(1) << (8 * size - 1);
  if (is_unsigned) {
    snprintf(text, OBSERVER_VALUE_TEXT, "%" PRIu64, bits);
  } else {
    snprintf(text, OBSERVER_VALUE_TEXT, "%" PRId64, (int64_t)((bits ^ sign) - sign));
  }
}

/* With the fewest digits that give the same value back. */
static void format_real(const uint8_t *bytes, uint32_t size, char *text) {
  enum { MOST_DIGITS = 21, FEWEST_DIGITS = 6 };
  union {
    float single;
    double twice;
    long double extended;
  } real;
  memcpy(&real, bytes, sizeof real);
  const bool single = size == sizeof(float), twice = size == sizeof(double);
  const long double value = single ? real.single : twice ? real.twice : real.extended;
  for (int digits = FEWEST_DIGITS; digits <= MOST_DIGITS; digits++) {
    snprintf(text, OBSERVER_VALUE_TEXT, "%.*Lg", digits, value);
    const long double back = strtold(text, NULL);
    if ((single ? (float)back : twice ? (double)back : back) == value) return;
  }
}

static void format_bytes(const uint8_t *bytes, uint32_t size, char *text) {
  for (uint32_t i = 0; i < size && i < OBSERVED_VALUE_BYTES; i++)
    text += snprintf(text, sizeof " 00", "%c%02x", i ? ' ' : '{', bytes[i]);
  snprintf(text, sizeof " ...}", "%s}", size > OBSERVED_VALUE_BYTES ? " ..." : "");
}

bool observer_format_value(const struct observation *observation, char text[OBSERVER_VALUE_TEXT]) {
  const uint32_t shape = observation->shape, size = shape >> RR_SHAPE_SIZE_SHIFT_;
  const uint32_t class = shape & RR_SHAPE_CLASS_MASK_;
  uint64_t bits = 0;
  text[0] = '\0';
  if (!size) return false;
  memcpy(&bits, observation->value, size < sizeof bits ? size : sizeof bits);
  if (class >= CLASS_INTEGER && class <= CLASS_BOOLEAN && size <= sizeof bits) {
    format_integer(bits, size, shape & RR_SHAPE_UNSIGNED_, text);
  } else if (class == CLASS_POINTER && size == sizeof bits) {
    snprintf(text, OBSERVER_VALUE_TEXT, bits ? "0x%" PRIx64 : "NULL", bits);
  } else if (class == CLASS_REAL && size >= sizeof(float) && size <= sizeof(long double)) {
    format_real(observation->value, size, text);
  } else {
    format_bytes(observation->value, size, text);
  }
  return true;
}
