/* This process's resident memory, in MB of a million bytes. */
#ifndef SPICA_BENCH_RESIDENT_H
#define SPICA_BENCH_RESIDENT_H

/* Returns freed memory to the system, and starts the high-water mark again from what is left. */
void resident_restart(void);

/* The high-water mark since then. */
double resident_peak(void);

#endif
