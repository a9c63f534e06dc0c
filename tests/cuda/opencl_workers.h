/* In a program with opencl_workers.c, the option `opencl` gives devices of the CUDA stand-in. */
#ifndef SPICA_TESTS_CUDA_OPENCL_WORKERS_H
#define SPICA_TESTS_CUDA_OPENCL_WORKERS_H

#include <stdbool.h>

/* If set when a device is opened, it sends even the smallest operations to cuBLAS and cuSOLVER, in
 * pieces of this order. */
extern bool opens_for_libraries;
enum { LIBRARY_PIECE = 32 };

#endif
