! Analyses a pattern once, then factors and solves for two sets of values.
!
!     gfortran $(pkg-config --variable fortran_source spica) phases.f90 $(pkg-config --libs spica)
program phases
    use, intrinsic :: iso_c_binding
    use, intrinsic :: iso_fortran_env, only: error_unit
    use spica
    implicit none

    ! The lower triangle of [4 1 0; 1 3 1; 0 1 2], by columns, counted from 1.
    integer(c_int64_t), parameter :: n = 3, right_hand_sides = 1
    integer(c_int32_t), target :: offsets(n + 1) = [1, 3, 5, 6], rows(5) = [1, 2, 2, 3, 3]
    real(c_double), target :: values(5) = [4, 1, 3, 1, 2]
    real(c_double) :: b(n) = [6, 10, 8], x(n)
    type(spica_matrix) :: a
    type(c_ptr) :: options, analysis, factor
    integer :: step

    a = spica_matrix(n=n, rows=c_loc(rows), columns=c_loc(offsets), values=c_loc(values))
    call check(spica_options_create(options))
    call check(spica_options_set(options, 'ordering', 'amd'))
    call check(spica_analyse(a, options, analysis))
    call check(spica_factor_create(analysis, options, factor))
    do step = 1, 2
        call check(spica_factorize(factor, a))
        call check(spica_solve(factor, right_hand_sides, b, n, x, n))
        print '(a, 3f5.2)', 'x =', x
        values = 2 * values
    end do
    call spica_factor_free(factor)
    call spica_analysis_free(analysis)
    call spica_options_free(options)

contains

    subroutine check(status)
        integer(c_int), intent(in) :: status
        if (status >= 0) return
        write (error_unit, '(a)') spica_message()
        error stop 1
    end subroutine

end program
