/*
 * A family of infusion pumps as four processes: a controller, two sensors and an operator.
 * It is an example, not the design of a real device. pump.tvl is its feature model.
 */
typedef features {
    bool AirSensor;      /* detects air in the line */
    bool PressureSensor; /* detects an occlusion */
    bool AutoRestart;    /* resumes by itself when an occlusion clears */
    bool Bolus;          /* gives an extra dose on request */
    bool Lockout;        /* refuses a second bolus in one infusion */
    bool KeepVeinOpen    /* trickles on after the prescribed volume */
};
features f;

#define PRESCRIBED 3
#define MAX_BOLUSES 2

mtype = { idle, infusing, trickling, alarmed };
mtype = { start, stop, bolus, acknowledge };
mtype = { air, occlusion, relief };

chan keys = [0] of { mtype };    /* a key takes effect as it is pressed */
chan reports = [2] of { mtype }; /* sensors do not wait for the controller */

mtype mode = idle;
bool motor;
byte volume;  /* what this infusion has given */
byte boluses; /* likewise */
bool air_in_line;
bool air_alarm;

inline halt(next) {
    motor = false;
    mode = next
}

active proctype controller() {
    mtype event;
    bool may_restart;

    do
    :: atomic {
        reports ? event;
        if
        :: event == air -> halt(alarmed); air_alarm = true; may_restart = false
        :: event == occlusion && motor ->
            gd
            :: f.AutoRestart -> may_restart = (mode == infusing)
            :: else
            dg;
            halt(alarmed)
        :: event == relief && may_restart -> may_restart = false; motor = true; mode = infusing
        :: else
        fi;
        event = 0
       }
    :: atomic {
        keys ? event;
        if
        :: event == start && mode == idle -> volume = 0; boluses = 0; motor = true; mode = infusing
        :: event == stop && mode != alarmed -> halt(idle)
        :: event == acknowledge && mode == alarmed -> air_alarm = false; may_restart = false; halt(idle)
        :: event == bolus && mode == infusing ->
            if
            :: f.Bolus && boluses < (f.Lockout -> 1 : MAX_BOLUSES) -> boluses++
            :: else
            fi
        :: else
        fi;
        event = 0
       }
    /* Reports come first: nothing is delivered while one waits. */
    :: atomic {
        mode == infusing && empty(reports);
        assert(motor);
        if
        :: volume < PRESCRIBED -> volume++
        :: else ->
            gd
            :: f.KeepVeinOpen -> mode = trickling
            :: else -> halt(idle)
            dg
        fi
       }
    od
}

active proctype air_sensor() {
end:
    do
    :: atomic { f.AirSensor && motor && !air_in_line && nfull(reports) -> air_in_line = true; reports ! air }
    od
}

active proctype pressure_sensor() {
end:
    do
    :: atomic { f.PressureSensor && motor && nfull(reports) -> reports ! occlusion };
       reports ! relief
    od
}

active proctype operator() {
    do
    :: keys ! start
    :: keys ! stop
    :: keys ! bolus
    :: keys ! acknowledge
    :: atomic { air_in_line && mode == idle && empty(reports) -> air_in_line = false } /* primes the line */
    od
}

ltl no_overdose { [] (volume <= PRESCRIBED) }
ltl alarm_stops_motor { [] ((mode == alarmed) -> !motor) }
ltl air_needs_a_person { [] (air_alarm -> !motor) }
