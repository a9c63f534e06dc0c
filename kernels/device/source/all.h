/* All the kernels of KERNEL_LIST. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_ALL_H
#define SPICA_KERNELS_DEVICE_SOURCE_ALL_H

#include "kernels/device/source/fronts.h"
#include "kernels/device/source/pivoted_assembly.h"
#include "kernels/device/source/pivoting.h"
#include "kernels/device/source/pivots.h"
#include "kernels/device/source/residual.h"
#include "kernels/device/source/rows.h"
#include "kernels/device/source/sweep.h"
#include "kernels/device/source/targets.h"

#endif
