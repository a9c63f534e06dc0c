/* The words in which CUDA and OpenCL C differ. The rest of this folder is C that both compile.
 * Any other compiler must be given these words beforehand. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_DIALECT_H
#define SPICA_KERNELS_DEVICE_SOURCE_DIALECT_H

#if defined(__OPENCL_VERSION__)

#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#pragma OPENCL FP_CONTRACT OFF

typedef int int32_t;
typedef long int64_t;

#define KERNEL __kernel __attribute__((reqd_work_group_size(THREADS, 1, 1))) void
#define FUNCTION static inline __attribute__((always_inline))
#define GLOBAL __global
#define LOCAL __local
#define LOCAL_VARIABLE __local
#define THREAD ((int32_t)get_local_id(0))
#define GROUP_X ((int32_t)get_group_id(0))
#define GROUP_Y ((int32_t)get_group_id(1))
#define GROUPS_Y ((int32_t)get_num_groups(1))
#define BARRIER() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#define ATOMIC_MIN atomic_min
#define UNROLL _Pragma("unroll")

/* It is not static, or the address of a local variable that only one kernel passes would be folded
 * into it, on which PoCL's compiler crashes. */
#if ON_HOST
#define STEP __attribute__((noinline))
#endif

#elif defined(__CUDACC__)

#define KERNEL static __global__ __launch_bounds__(THREADS, 2) void
#define FUNCTION static __device__ __forceinline__
#define GLOBAL
#define LOCAL
#define LOCAL_VARIABLE __shared__
#define THREAD thread_index()
#define GROUP_X ((int32_t)blockIdx.x)
#define GROUP_Y ((int32_t)blockIdx.y)
#define GROUPS_Y ((int32_t)gridDim.y)
#define BARRIER() __syncthreads()
#define ATOMIC_MIN atomicMin
#define UNROLL _Pragma("unroll")

/* Reads threadIdx.x anew at each use. The compiler would otherwise compute all of a thread's
 * addresses ahead of the loops, and run out of registers to keep them in. */
FUNCTION int thread_index(void)
{
    int index;
    asm volatile("mov.u32 %0, %%tid.x;" : "=r"(index));
    return index;
}

#endif

/* A function without barriers, which is told its thread if it needs it. A compiler for CPUs copies
 * the code between barriers many times over, and is several times quicker if that code is a call.
 */
#ifndef STEP
#define STEP FUNCTION
#endif

#define FOR_UNROLLED(i, count) UNROLL for (int32_t i = 0; (i) < (count); (i)++)

/* An array that may be absent. */
#define OPTIONAL(memory, offset) ((memory) ? (memory) + (offset) : (memory))

#endif
