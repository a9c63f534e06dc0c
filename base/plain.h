/* Makes numbers read and print the same under any locale and rounding mode that the caller has set.
 * Put the conversions between enter_plain() and leave_plain(). */
#ifndef SPICA_BASE_PLAIN_H
#define SPICA_BASE_PLAIN_H

#include <fenv.h>
#include <locale.h>

struct conventions {
    locale_t locale;
    int rounding;
};

/* Switches this thread alone to the C locale and to rounding to nearest, and returns the caller's
 * conventions. The C locale is static, so asking for it cannot fail. */
static inline struct conventions enter_plain(void)
{
    const struct conventions callers = {uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0)),
                                        fegetround()};
    fesetround(FE_TONEAREST);
    return callers;
}

/* Restores the conventions that enter_plain() returned. */
static inline void leave_plain(struct conventions callers)
{
    freelocale(uselocale(callers.locale));
    fesetround(callers.rounding);
}

#endif
