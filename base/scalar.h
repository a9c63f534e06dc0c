/* The types of a factor's entries. Kernels and codelets are written over these types, and compiled
 * for one choice of them. The drivers, the storage and the runtime know only an entry's size in
 * bytes. The device compilers read this file too. */
#ifndef SPICA_BASE_SCALAR_H
#define SPICA_BASE_SCALAR_H

#ifndef SPICA_SCALAR
#define SPICA_SCALAR double
#endif

/* An entry of A, L, D or a right-hand side. */
typedef SPICA_SCALAR scalar;

/* The magnitude of an entry, or a tolerance on one. */
typedef SPICA_SCALAR real;

#endif
