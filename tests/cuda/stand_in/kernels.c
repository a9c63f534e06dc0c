/* The kernels' own text, compiled as C, with an entry point for each kernel of KERNEL_LIST. */
#include "cuda/kernels.h"

#include "kernels/device/driver.h"
#include "tests/cuda/stand_in/dialect.h"

/* The text, which needs the dialect first. */
#include "kernels/device/source/all.h"

#define ARRAYS_1 running.array[0]
#define ARRAYS_2 ARRAYS_1, running.array[1]
#define ARRAYS_3 ARRAYS_2, running.array[2]
#define ARRAYS_4 ARRAYS_3, running.array[3]
#define ARRAYS_5 ARRAYS_4, running.array[4]
#define ARRAYS_6 ARRAYS_5, running.array[5]
#define ARRAYS_7 ARRAYS_6, running.array[6]
#define ARRAYS_8 ARRAYS_7, running.array[7]
#define ARRAYS_9 ARRAYS_8, running.array[8]
#define ARRAYS_10 ARRAYS_9, running.array[9]
#define ARRAYS_11 ARRAYS_10, running.array[10]
#define ARRAYS_12 ARRAYS_11, running.array[11]
#define ARRAYS_13 ARRAYS_12, running.array[12]
#define ARRAYS_14 ARRAYS_13, running.array[13]
#define ARRAYS_15 ARRAYS_14, running.array[14]
#define ARRAYS_16 ARRAYS_15, running.array[15]
#define ARRAYS_17 ARRAYS_16, running.array[16]
#define ARRAYS_18 ARRAYS_17, running.array[17]
#define ARRAYS_19 ARRAYS_18, running.array[18]
#define ARRAYS_20 ARRAYS_19, running.array[19]
#define ARRAYS_21 ARRAYS_20, running.array[20]
#define ARRAYS_22 ARRAYS_21, running.array[21]
#define ARRAYS_23 ARRAYS_22, running.array[22]
#define ARRAYS_24 ARRAYS_23, running.array[23]

#define DEFINE_BODY(constant, name, arrays)                                                        \
    static void name##_body(void)                                                                  \
    {                                                                                              \
        name##_on_device(*(const struct name##_shape *)running.shape, ARRAYS_##arrays);            \
    }
KERNEL_LIST(DEFINE_BODY)

#define DESCRIBE(constant, name, arrays)                                                           \
    {name##_body, sizeof(struct name##_shape), arrays, false, 0},
static struct host_kernel kernels[] = {KERNEL_LIST(DESCRIBE)};

const void *cuda_kernel(int kernel)
{
    return &kernels[kernel];
}
