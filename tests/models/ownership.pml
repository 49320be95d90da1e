/* Leases on two lines changing hands between two threads, of runtime/memory/{hook.h,claim.c,revoke.c}.
 *
 * A hook's stores wait in a store buffer until a fence or chance drains it. An access may be put
 * off until after the next hook, as in a struct copy, and a thread ends with no further hook.
 *
 * Checked: each access is logged as coming after the other thread's last one to its line, nothing
 * is logged as over that is not, and nobody waits for ever. */

#define HOOKS (me -> 1 : 3)
#define OTHER (1 - me)
#define PARKED 0
#define OPEN 1
#define SHUT 2
#define FENCED 3

byte owner[2], stamp[2]; /* of each cell; stamp 0 has run out */
bool locked[2];

byte count[2], reach[2];             /* as the thread itself sees them; a bit for each line */
byte shown_count[2], shown_reach[2]; /* as the other does */
byte settled[2], gate[2], generation[2];
bool stop[2] = true, away[2];

/* For the checks. */
byte over[2], after[2], last_user[2], last_use[2];

#define ALLOWS(line) (!locked[line] && owner[line] == me && stamp[line] > settled[me])
#define NEEDS(line) (reach[me] >> (line) & 1)
#define LET_GO (settled[OTHER] >= stamp[line] || gate[OTHER] == PARKED || generation[OTHER] != first)

inline drain(who) { shown_count[who] = count[who]; shown_reach[who] = reach[who] }

inline depend(number) {
  assert(number <= over[OTHER]);
  after[me] = (number > after[me] -> number : after[me])
}

inline turn_gate(state) {
  d_step { drain(me); settled[me] = count[me] - 1 }
  stop[me] = state == PARKED;
  d_step { gate[me] = state; generation[me]++ }
}

inline revoke() {
  first = generation[OTHER];
  d_step { gate[OTHER] = (gate[OTHER] == OPEN && !LET_GO -> SHUT : gate[OTHER]) }
  stop[OTHER] = true;
#ifndef BREAK_NO_FENCE
  d_step { drain(OTHER) }
#endif
  d_step { gate[OTHER] = (gate[OTHER] == SHUT && !LET_GO -> FENCED : gate[OTHER]) }
  if
  :: d_step { LET_GO -> depend(settled[OTHER]) }
  :: d_step { !LET_GO && !(shown_reach[OTHER] >> line & 1) -> depend(shown_count[OTHER] - 1) }
  :: d_step { !LET_GO && away[OTHER] -> depend(count[OTHER]) }
  fi;
  first = 0
}

inline take_by_waiting() {
  turn_gate(PARKED);
  for (line : 0 .. 1) {
    if
    :: NEEDS(line) ->
       d_step { !locked[line] -> locked[line] = true }
       if :: owner[line] != me && stamp[line] -> revoke() :: else fi;
       d_step { owner[line] = me; stamp[line] = count[me] }
    :: else
    fi
  }
  turn_gate(OPEN);
  for (line : 0 .. 1) { if :: NEEDS(line) -> locked[line] = false :: else fi }
}

inline hook() {
  asked = stop[me];
  if :: asked -> turn_gate(OPEN) :: else fi;
  if
#ifndef BREAK_FORGET_PAIR
  :: d_step { asked && NEEDS(1 - line) -> asked = false }
     take_by_waiting()
#endif
  :: else ->
     if
     :: ALLOWS(line)
     :: d_step {
          !ALLOWS(line) && !locked[line] && stamp[line] <= settled[owner[line]] ->
          drain(me);
          if :: owner[line] != me && stamp[line] -> depend(settled[OTHER]) :: else fi;
          owner[line] = me;
          stamp[line] = count[me]
        }
     :: else -> take_by_waiting()
     fi
  fi
}

inline use(which) {
  if
  :: NEEDS(which) ->
     assert(last_user[which] == me || after[me] >= last_use[which]);
     last_user[which] = me;
     last_use[which] = count[me]
  :: else
  fi
}

active [2] proctype thread() {
  byte me = _pid, line, first, put_off;
  bool asked;
  do
  :: count[me] < HOOKS ->
     atomic {
       if :: line = 0 :: line = 1 fi;
       over[me] = count[me];
       count[me]++;
       reach[me] = put_off | 1 << line
     }
     hook();
     if
     :: d_step { count[me] < HOOKS -> put_off = reach[me]; line = 0; asked = false }
     :: d_step { use(0); use(1); put_off = 0; line = 0; asked = false }
     fi
  :: else -> break
  od;
  atomic { drain(me); over[me] = count[me]; away[me] = true }
}

active proctype store_buffers() {
end:
  do
  :: d_step { shown_count[0] != count[0] -> drain(0) }
  :: d_step { shown_count[1] != count[1] -> drain(1) }
  od
}
