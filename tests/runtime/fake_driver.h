/* The state of the tests' libcuda.so.1, which has the few functions that runtime/nvidia.c calls. */
#ifndef SPICA_TESTS_RUNTIME_FAKE_DRIVER_H
#define SPICA_TESTS_RUNTIME_FAKE_DRIVER_H

enum { FAKE_DEVICES = 8 };

/* A device has the UUID of the GPU `first` places after it, as when a control group hides the GPUs
 * before those. */
extern struct fake_driver {
    int count, first;
    unsigned busy; /* a bit for each device that another process holds */
    int references[FAKE_DEVICES];
} fake_driver;

#endif
