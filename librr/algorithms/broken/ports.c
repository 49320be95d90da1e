/* Pass a message on from one port to another.
 *
 * Every thread receives before it sends, so under any schedule no message is ever sent. */
#include "algorithms/broken/broken.h"

long ports_relay(rr_buffer *in, rr_buffer *out, int me) {
  const long message = rr_buffer_take(in, me);
  rr_buffer_put(out, me, message);
  return message;
}
