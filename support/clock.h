// The clock behind time limits and timings.
#pragma once

// Seconds since some fixed moment.
double clock_seconds(void);

// From now on the clock leaves out the time for which the process is suspended, as by Ctrl-Z, so
// that no limit runs out meanwhile. It blocks SIGCONT, and so is for a program's main function.
void clock_skip_suspensions(void);
