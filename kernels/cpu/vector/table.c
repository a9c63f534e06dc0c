/* The kernel table of one instruction set. The build compiles this folder once for each, and
 * VECTOR_SET names the table: avx2_kernels, portable_kernels and so on. */
#include "kernels/cpu/sets.h"
#include "kernels/cpu/vector/vector.h"

#define QUOTED(word) #word
#define TEXT_OF(macro) QUOTED(macro)

const struct kernels VECTOR_NAME(kernels) = {
    .name = TEXT_OF(VECTOR_SET),
    .is_own = true,
    .lanes = LANES,
    .factorize = factorize_kernel,
    .solve = solve_kernel,
    .update = update_kernel,
    .assemble = assemble_kernel,
    .accumulate = accumulate_kernel,
    .eliminate = eliminate_kernel,
    .divide = divide_kernel,
    .forward = forward_kernel,
    .backward = backward_kernel,
    .forward_update = forward_update_kernel,
    .backward_update = backward_update_kernel,
    .residual = residual_kernel,
};
