#include <librr/criterion.h>

#include "scenario.h"

Test(sessions, a_request_may_meet_the_expiry) {
  rr_assert_explore(request_meets_expiry, .exhaustive = true);
}
