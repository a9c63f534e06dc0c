! A program written against Spica 0.1, which uses all of the module. It names every argument, since
! in Fortran those names are part of the interface.
module callbacks
    use, intrinsic :: iso_c_binding
    use spica, only: spica_string
    implicit none
contains
    integer(c_int) function cancel(context, phase, done) bind(c)
        type(c_ptr), value :: context, phase
        real(c_double), value :: done
        cancel = merge(1, 0, len(spica_string(string=phase)) > 0 .and. done >= 0)
        if (c_associated(context)) cancel = 0
    end function
end module

program calls
    use, intrinsic :: iso_c_binding
    use callbacks
    use spica
    implicit none
    integer(c_int64_t), parameter :: one = 1, n = 3
    real(c_double), parameter :: b(3) = [6, 12, 14], solution(3) = [1, 2, 3]
    integer(c_int32_t), target :: starts(4) = [1, 3, 5, 6], indices(5) = [1, 2, 2, 3, 3]
    real(c_double), target :: entries(5) = [4, 1, 4, 1, 4]
    procedure(spica_progress), pointer :: progress
    type(spica_matrix) :: a
    type(spica_task), pointer :: task
    type(spica_description), pointer :: about
    type(c_ptr) :: options, analysis, factor
    character(:), allocatable :: text
    real(c_double) :: x(3), y(3), values(6), number
    integer(c_int64_t) :: offsets(4), column
    integer(c_int32_t) :: rows(6)
    integer(c_int) :: sign
    integer :: failures = 0

    print '(a)', '1..1'
    call expect(SPICA_OK == 0, 'SPICA_OK')
    call expect(SPICA_WARNING_SINGULAR == 1, 'SPICA_WARNING_SINGULAR')
    call expect(SPICA_WARNING_PERTURBED == 2, 'SPICA_WARNING_PERTURBED')
    call expect(SPICA_ERROR_ARGUMENT == -1, 'SPICA_ERROR_ARGUMENT')
    call expect(SPICA_ERROR_INPUT == -2, 'SPICA_ERROR_INPUT')
    call expect(SPICA_ERROR_PATTERN == -3, 'SPICA_ERROR_PATTERN')
    call expect(SPICA_ERROR_STATE == -4, 'SPICA_ERROR_STATE')
    call expect(SPICA_ERROR_MEMORY == -5, 'SPICA_ERROR_MEMORY')
    call expect(SPICA_ERROR_RESOURCE == -6, 'SPICA_ERROR_RESOURCE')
    call expect(SPICA_ERROR_CANCELLED == -7, 'SPICA_ERROR_CANCELLED')
    call expect(SPICA_ERROR_NOT_DEFINITE == -8, 'SPICA_ERROR_NOT_DEFINITE')
    call expect(SPICA_ERROR_OVERFLOW == -9, 'SPICA_ERROR_OVERFLOW')
    call expect(SPICA_ERROR_ACCURACY == -10, 'SPICA_ERROR_ACCURACY')
    call expect(SPICA_ERROR_INCONSISTENT == -11, 'SPICA_ERROR_INCONSISTENT')
    call expect(SPICA_CSC == 0, 'SPICA_CSC')
    call expect(SPICA_CSR == 1, 'SPICA_CSR')
    call expect(SPICA_TRIPLETS == 2, 'SPICA_TRIPLETS')
    call expect(SPICA_LOWER == 0, 'SPICA_LOWER')
    call expect(SPICA_UPPER == 1, 'SPICA_UPPER')
    call expect(SPICA_BOTH == 2, 'SPICA_BOTH')
    call expect(SPICA_EITHER == 3, 'SPICA_EITHER')
    call expect(SPICA_FORWARD == 0, 'SPICA_FORWARD')
    call expect(SPICA_DIAGONAL == 1, 'SPICA_DIAGONAL')
    call expect(SPICA_BACKWARD == 2, 'SPICA_BACKWARD')
    call expect(SPICA_PIECE_L == 0, 'SPICA_PIECE_L')
    call expect(SPICA_PIECE_D == 1, 'SPICA_PIECE_D')
    call expect(SPICA_PIECE_P == 2, 'SPICA_PIECE_P')
    call expect(SPICA_SCOPE_SYSTEM == 0, 'SPICA_SCOPE_SYSTEM')
    call expect(SPICA_SCOPE_ANALYSIS == 1, 'SPICA_SCOPE_ANALYSIS')
    call expect(SPICA_SCOPE_FACTOR == 2, 'SPICA_SCOPE_FACTOR')
    call expect(SPICA_SCOPE_SOLVE == 3, 'SPICA_SCOPE_SOLVE')
    call expect(SPICA_VERSION_MAJOR > 0 .or. SPICA_VERSION_MINOR >= 1, 'the version')
    call expect(SPICA_TEXT_SIZE >= 1024, 'SPICA_TEXT_SIZE')
    call expect(spica_status_name(status=SPICA_OK) == 'ok', 'the name of a status')

    a = spica_matrix(n=n, entries=0, rows=c_loc(indices), columns=c_loc(starts), &
        values=c_loc(entries), layout=SPICA_CSC, triangle=SPICA_LOWER, base=1, index_bits=32, &
        offset_bits=32, reserved=0)
    call ok(spica_solve_system(a=a, options=c_null_ptr, count=one, b=b, x=x))
    call expect(near(x, solution), 'the solution in one call')
    a = spica_matrix(n=n, rows=c_loc(indices), columns=c_loc(starts), values=c_loc(entries))

    call ok(spica_options_create(options=options))
    call ok(spica_options_set(options=options, name='profile', value='on'))
    call ok(spica_options_set_number(options=options, name='tile', value=8d0))
    call ok(spica_options_get(options=options, name='tile', text=text))
    call expect(text == '8', 'an option')
    call ok(spica_options_set_order(options=options, n=n, order=[3, 2, 1]))
    progress => cancel
    call ok(spica_options_set_progress(options=options, progress=progress, context=c_null_ptr))
    call expect(spica_analyse(a, options, analysis) == SPICA_ERROR_CANCELLED, 'cancelling')
    call expect(len(spica_message()) > 0, 'a message')
    call ok(spica_options_set_order(options, 0 * n))
    call expect(spica_calibrate(options=options) == SPICA_ERROR_CANCELLED, 'calibration')
    call ok(spica_options_set_progress(options, context=c_null_ptr))

    call ok(spica_analyse(a=a, options=options, analysis=analysis))
    call ok(spica_analysis_statistic(analysis=analysis, name='n', value=number))
    call ok(spica_analysis_statistic_text(analysis=analysis, name='entries', text=text))
    call expect(nint(number) == 3 .and. text == '5', 'the statistics of an analysis')
    call ok(spica_factor_create(analysis=analysis, options=options, factor=factor))
    call spica_analysis_free(analysis=analysis)
    call ok(spica_factor_set_option(factor=factor, name='kind', value='spd'))
    call ok(spica_factor_set_number(factor=factor, name='refine', value=3d0))
    call ok(spica_factor_get_option(factor=factor, name='refine', text=text))
    call expect(text == '3', 'the option of a factor')
    call ok(spica_factor_set_progress(factor=factor, progress=progress, context=c_loc(entries)))
    call ok(spica_factor_set_progress(factor, context=c_null_ptr))
    call ok(spica_factor_set_scaling(factor=factor, scale=[2d0, 4d0, 8d0]))
    call ok(spica_factorize(factor=factor, a=a))
    call ok(spica_factor_scaling(factor=factor, scale=x))
    call expect(near(x, [2d0, 4d0, 8d0]), 'the scaling')
    call ok(spica_factor_set_scaling(factor))

    call ok(spica_solve(factor=factor, count=one, b=b, ldb=n, x=x, ldx=n))
    call expect(near(x, solution), 'the solution')
    call ok(spica_solve_part(factor=factor, part=SPICA_FORWARD, count=one, b=b, ldb=n, x=y, ldx=n))
    call ok(spica_solve_part(factor, SPICA_DIAGONAL, one, y, n, x, n))
    call ok(spica_solve_part(factor, SPICA_BACKWARD, one, x, n, y, n))
    call expect(near(y, solution), 'the solution in parts')

    call ok(spica_factor_determinant(factor))
    call ok(spica_factor_determinant(factor=factor, sign=sign, log_magnitude=number))
    call expect(near([sign * exp(number)], [56d0]), 'the determinant')
    call ok(spica_factor_order(factor=factor, order=rows))
    call expect(product(rows(:3)) == 6, 'the order')
    call ok(spica_factor_pivots(factor=factor, diagonal=x, below=y))
    call expect(near(x, [1d0, 1d0, 1d0]) .and. near(y, [0d0, 0d0, 0d0]), 'the pivots')
    call ok(spica_factor_condition(factor=factor, estimate=number))
    call expect(number > 1 .and. number < 3, 'the condition number')
    call ok(spica_factor_inverse_diagonal(factor=factor, diagonal=x))
    call expect(near(56 * x, [15d0, 16d0, 15d0]), 'the diagonal of the inverse')
    call ok(spica_factor_inverse_entries(factor=factor, where=a, values=values))
    call expect(near(56 * values(:5), [15d0, -4d0, 16d0, -4d0, 15d0]), 'entries of the inverse')
    call ok(spica_factor_export(factor, SPICA_PIECE_L, offsets))
    call ok(spica_factor_export(factor=factor, piece=SPICA_PIECE_D, offsets=offsets, rows=rows, &
        values=values))
    call expect(all(offsets == [1, 2, 3, 4]) .and. all(rows(:3) == [1, 2, 3]), 'a piece')

    call ok(spica_factor_statistic(factor=factor, name='positive', value=number))
    call ok(spica_factor_statistic_text(factor=factor, name='kind', text=text))
    call expect(nint(number) == 3 .and. text == 'spd', 'the statistics of a factor')
    call ok(spica_system_statistic(name='cores', value=number))
    call ok(spica_system_statistic_text(name='version', text=text))
    call expect(text == spica_version(), 'the statistics of the system')
    call ok(spica_digest(count=n, values=solution, text=text))
    call expect(text == 'f96c54ae1799825f', 'a digest')
    task => spica_factor_task(factor=factor, index=0 * n)
    call expect(len(spica_string(task%type)) > 0, 'the type of a task')
    call expect(spica_string(task%device) == 'cpu', 'the device of a task')
    call expect(task%node >= 0 .and. task%priority <= task%top_priority .and. task%flops >= 0 &
        .and. task%worker >= 0 .and. task%start <= task%end, 'the numbers of a task')
    about => spica_describe_option(index=0)
    call ok(spica_options_set(options, spica_string(about%name), spica_string(about%initial)))
    call expect(c_associated(about%values) .and. c_associated(about%help), 'a description')
    about => spica_describe_statistic(index=0)
    call expect(about%scope >= SPICA_SCOPE_SYSTEM .and. .not. c_associated(about%initial), &
        'a scope')

    entries(5) = -4
    call expect(spica_factorize(factor, a) == SPICA_ERROR_NOT_DEFINITE, 'a negative pivot')
    call ok(spica_factor_failed_column(factor=factor, column=column))
    call expect(column == 3, 'its column')
    entries(5) = 4
    call spica_factor_free(factor=factor)

    call ok(spica_options_set_schur(options=options, m=one, variables=[3]))
    call ok(spica_analyse(a, options, analysis))
    call ok(spica_factor_create(analysis, c_null_ptr, factor))
    call ok(spica_factorize(factor, a))
    call ok(spica_schur_complement(factor=factor, c=x, ldc=one))
    call ok(spica_schur_condense(factor=factor, count=one, b=b, ldb=n, g=y, ldg=one))
    y(1) = y(1) / x(1)
    call ok(spica_schur_expand(factor=factor, count=one, b=b, ldb=n, y=y, ldy=one, x=x, ldx=n))
    call expect(near(x, solution), 'the solution by a Schur complement')
    call ok(spica_options_set_schur(options, 0 * n))
    call spica_factor_free(factor)
    call spica_analysis_free(analysis)
    call spica_options_free(options=options)
    call spica_stop_workers()
    deallocate (text)

    if (failures > 0) then
        print '(a)', 'not ok 1 - every call'
    else
        print '(a)', 'ok 1 - every call'
    end if

contains

    subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (holds) return
        failures = failures + 1
        print '(2a)', '# wrong: ', what
    end subroutine

    subroutine ok(status)
        integer(c_int), intent(in) :: status
        call expect(status == SPICA_OK, spica_message())
    end subroutine

    pure logical function near(got, wanted)
        real(c_double), intent(in) :: got(:), wanted(:)
        near = all(abs(got - wanted) < 1d-10)
    end function

end program
