! Calls the library through the module, on a matrix whose answers are known. Prints TAP.
module callbacks
    use, intrinsic :: iso_c_binding
    use spica
    implicit none
contains
    ! Cancels the phase that the context names.
    integer(c_int) function cancel(context, phase, done) bind(c)
        type(c_ptr), value :: context, phase
        real(c_double), value :: done
        cancel = merge(1, 0, spica_string(phase) == spica_string(context) .and. done <= 1)
    end function
end module

program calls
    use, intrinsic :: iso_c_binding
    use callbacks
    use spica
    implicit none

    integer(c_int64_t), parameter :: n = 3, one = 1, two = 2
    real(c_double), parameter :: dense(n, n) = reshape([4, 1, 0, 1, 3, 1, 0, 1, 2], [n, n])
    real(c_double), parameter :: inverse(n, n) = &
        reshape([5, -2, 1, -2, 8, -4, 1, -4, 11], [n, n]) / 18d0
    real(c_double), parameter :: solution(n) = [1, 2, 3], b(n) = [6, 10, 8]
    integer(c_int32_t), target :: offsets(n + 1) = [1, 3, 5, 6], rows(5) = [1, 2, 2, 3, 3]
    real(c_double), target :: values(5) = [4, 1, 3, 1, 2]
    type(spica_matrix) :: a
    type(c_ptr) :: options = c_null_ptr, analysis = c_null_ptr, factor = c_null_ptr
    integer :: cases = 0

    a = spica_matrix(n=n, rows=c_loc(rows), columns=c_loc(offsets), values=c_loc(values))
    call test_views()
    call test_options()
    call test_errors()
    call test_solves()
    call test_pieces()
    call test_inverse()
    call test_statistics()
    call test_lists()
    call test_progress()
    call test_schur()
    call test_singular()
    call release()
    call spica_stop_workers()
    print '(a, i0)', '1..', cases

contains

    subroutine check(name, good)
        character(*), intent(in) :: name
        logical, intent(in) :: good
        cases = cases + 1
        print '(a, 1x, i0, 2a)', trim(merge('ok    ', 'not ok', good)), cases, ' - ', name
    end subroutine

    subroutine must(status)
        integer(c_int), intent(in) :: status
        if (status == SPICA_OK) return
        print '(2a)', 'Bail out! ', spica_message()
        error stop 1
    end subroutine

    logical function near(x, y)
        real(c_double), intent(in) :: x(:), y(:)
        near = all(abs(x - y) < 1d-12)
    end function

    subroutine factorize()
        call must(spica_analyse(a, options, analysis))
        call must(spica_factor_create(analysis, c_null_ptr, factor))
        call must(spica_factorize(factor, a))
    end subroutine

    subroutine release()
        call spica_factor_free(factor)
        call spica_analysis_free(analysis)
        call spica_options_free(options)
        factor = c_null_ptr
        analysis = c_null_ptr
    end subroutine

    subroutine start()
        call release()
        call must(spica_options_create(options))
    end subroutine

    subroutine test_views()
        integer(c_int64_t), target :: i(5), j(5)
        real(c_double) :: x(n)
        call must(spica_solve_system(a, c_null_ptr, one, b, x))
        call check('a matrix counts from 1', near(x, solution))
        i = [0, 0, 1, 1, 2]
        j = [0, 1, 1, 2, 2]
        call must(spica_solve_system(spica_matrix(n=n, entries=5, rows=c_loc(i), columns=c_loc(j), &
            values=c_loc(values), layout=SPICA_TRIPLETS, triangle=SPICA_UPPER, base=0, &
            index_bits=64), c_null_ptr, one, 2 * b, x))
        call check('wide upper triplets from 0', near(x, 2 * solution))
    end subroutine

    subroutine test_options()
        character(20), parameter :: padded_name = 'ordering', padded_value = 'amd'
        character(:), allocatable :: text
        call start()
        call must(spica_options_set(options, padded_name, padded_value))
        call must(spica_options_get(options, 'ordering', text))
        call check('strings lose their padding', text == 'amd' .and. len(text) == 3)
        call must(spica_options_set_number(options, 'refine', 7d0))
        call factorize()
        call must(spica_factor_get_option(factor, 'refine', text))
        call check('a number reaches the factor', text == '7')
        call must(spica_factor_set_option(factor, 'refine', '11'))
        call must(spica_factor_get_option(factor, 'refine', text))
        call check('an option of a factor changes', text == '11')
        call must(spica_factor_set_number(factor, 'threshold', 0.25d0))
        call must(spica_factor_get_option(factor, 'threshold', text))
        call check('so does a number', text == '0.25')
    end subroutine

    subroutine test_errors()
        character(:), allocatable :: text
        integer(c_int) :: status
        integer(c_int64_t) :: column
        call start()
        status = spica_options_get(options, 'absent', text)
        call check('a failed call gives no text', &
            status == SPICA_ERROR_ARGUMENT .and. len(text) == 0)
        text = spica_message()
        call check('the message is a string', index(text, 'absent') > 0 .and. &
            index(text, c_null_char) == 0)
        call must(spica_options_set(options, 'kind', 'spd'))
        call factorize()
        values(3) = -values(3)
        status = spica_factorize(factor, a)
        values(3) = -values(3)
        call check('a status has a name', spica_status_name(status) == 'not_definite')
        call must(spica_factor_failed_column(factor, column))
        call check('the failed column counts from 1', column == 2)
    end subroutine

    subroutine test_solves()
        real(c_double) :: padded(n + 1, 2), x(n + 2, 2), y(n), z(n)
        call start()
        call factorize()
        padded = reshape([b, 0d0, -b, 0d0], shape(padded))
        call must(spica_solve(factor, two, padded, n + 1, x, n + 2))
        call check('leading dimensions', near([x(:n, :)], [solution, -solution]))
        call must(spica_solve_part(factor, SPICA_FORWARD, one, b, n, y, n))
        call must(spica_solve_part(factor, SPICA_DIAGONAL, one, y, n, z, n))
        call must(spica_solve_part(factor, SPICA_BACKWARD, one, z, n, y, n))
        call check('the parts make a solve', near(y, solution))
    end subroutine

    subroutine test_pieces()
        real(c_double), parameter :: given(n) = [0.5d0, 1d0, 2d0]
        real(c_double) :: scale(n), d(n), below(n), l(n, n), scaled(n, n)
        real(c_double), allocatable :: entries(:)
        integer(c_int32_t), allocatable :: indices(:)
        integer(c_int32_t) :: order(n)
        integer(c_int64_t) :: first(n + 1), j
        character(:), allocatable :: text
        call start()
        call must(spica_options_set(options, 'kind', 'indefinite'))
        call must(spica_options_set_order(options, n, [3, 2, 1]))
        call factorize()
        call must(spica_analysis_statistic_text(analysis, 'ordering', text))
        call must(spica_factor_set_scaling(factor, given))
        call must(spica_factorize(factor, a))
        call must(spica_factor_scaling(factor, scale))
        call check('an order and a scaling are taken', text == 'given' .and. near(scale, given))

        call must(spica_factor_order(factor, order))
        call must(spica_factor_pivots(factor, d, below))
        call must(spica_factor_export(factor, SPICA_PIECE_L, first))
        allocate (indices(first(n + 1) - 1), entries(first(n + 1) - 1))
        call must(spica_factor_export(factor, SPICA_PIECE_L, first, indices, entries))
        l = 0
        do j = 1, n
            l(indices(first(j):first(j + 1) - 1), j) = entries(first(j):first(j + 1) - 1)
        end do
        scaled = spread(scale, 2, n) * dense * spread(scale, 1, n)
        call check('P S A S P^T = L D L^T', &
            near([matmul(l, matmul(tridiagonal(d, below), transpose(l)))], [scaled(order, order)]))

        call must(spica_factor_set_scaling(factor))
        call must(spica_factorize(factor, a))
        call must(spica_factor_statistic_text(factor, 'scaling', text))
        call check('an absent array withdraws the scaling', text /= 'given')
    end subroutine

    function tridiagonal(diagonal, below) result(d)
        real(c_double), intent(in) :: diagonal(n), below(n)
        real(c_double) :: d(n, n)
        integer(c_int64_t) :: j
        d = 0
        d(n, n) = diagonal(n)
        do j = 1, n - 1
            d(j, j:j + 1) = [diagonal(j), below(j)]
            d(j + 1, j) = below(j)
        end do
    end function

    subroutine test_inverse()
        real(c_double) :: diagonal(n), entries(5), logarithm, estimate, exact
        integer(c_int) :: sign
        call start()
        call factorize()
        call must(spica_factor_determinant(factor, sign=sign))
        call must(spica_factor_determinant(factor, log_magnitude=logarithm))
        call check('the determinant', near([sign * exp(logarithm)], [18d0]))
        call must(spica_factor_inverse_diagonal(factor, diagonal))
        call check('the diagonal of the inverse', &
            near(diagonal, [inverse(1, 1), inverse(2, 2), inverse(3, 3)]))
        call must(spica_factor_inverse_entries(factor, a, entries))
        call check('entries of the inverse', &
            near(entries, [inverse(1:2, 1), inverse(2:3, 2), inverse(3, 3)]))
        call must(spica_factor_condition(factor, estimate))
        exact = maxval(sum(abs(dense), 1)) * maxval(sum(abs(inverse), 1))
        call check('the condition', exact / 3 < estimate .and. estimate < exact + 1d-12)
    end subroutine

    subroutine test_statistics()
        character(:), allocatable :: text, other
        real(c_double) :: order, positive, cores
        call start()
        call factorize()
        call must(spica_analysis_statistic(analysis, 'n', order))
        call must(spica_factor_statistic(factor, 'positive', positive))
        call must(spica_system_statistic('cores', cores))
        call check('statistics as numbers', near([order, positive], [3d0, 3d0]) .and. cores >= 1)
        call must(spica_system_statistic_text('version', text))
        call check('the version', text == spica_version() .and. index(text, '.') > 0)
        call must(spica_digest(n, b, text))
        call must(spica_digest(n, solution, other))
        call check('digests', len(text) == 16 .and. text /= other)
    end subroutine

    subroutine test_lists()
        type(spica_description), pointer :: description
        type(spica_task), pointer :: task
        character(:), allocatable :: text
        real(c_double) :: tasks
        call start()
        description => spica_describe_option(0)
        call must(spica_options_get(options, spica_string(description%name), text))
        call check('an option is described', text == spica_string(description%initial))
        description => spica_describe_statistic(0)
        call check('a null string is empty', len(spica_string(description%initial)) == 0)
        call check('the descriptions end', .not. associated(spica_describe_statistic(huge(0))))

        call must(spica_options_set(options, 'profile', 'on'))
        call factorize()
        call must(spica_factor_statistic(factor, 'tasks', tasks))
        task => spica_factor_task(factor, int(tasks, c_int64_t) - 1)
        call check('the last task', spica_string(task%device) == 'cpu' .and. task%end >= task%start)
        call check('the tasks end', &
            .not. associated(spica_factor_task(factor, int(tasks, c_int64_t))))
    end subroutine

    subroutine test_progress()
        character(10, c_char), target, save :: phase
        call start()
        phase = 'factor' // c_null_char
        call factorize()
        call must(spica_factor_set_progress(factor, cancel, c_loc(phase)))
        call check('a callback cancels', spica_factorize(factor, a) == SPICA_ERROR_CANCELLED)
        call must(spica_factor_set_progress(factor, context=c_null_ptr))
        call check('an absent callback withdraws it', spica_factorize(factor, a) == SPICA_OK)
        phase = 'calibrate' // c_null_char
        call must(spica_options_set_progress(options, cancel, c_loc(phase)))
        call check('a callback cancels a calibration', &
            spica_calibrate(options) == SPICA_ERROR_CANCELLED)
    end subroutine

    subroutine test_schur()
        real(c_double) :: c(2, 2), g(2), x(n)
        call start()
        call must(spica_options_set_schur(options, two, [3, 2]))
        call factorize()
        call must(spica_schur_complement(factor, c, two))
        call check('the Schur complement', near([c], [2d0, 1d0, 1d0, 2.75d0]))
        call must(spica_schur_condense(factor, one, b, n, g, two))
        call check('a condensed right-hand side', near(g, matmul(c, solution([3, 2]))))
        call must(spica_schur_expand(factor, one, b, n, solution([3, 2]), two, x, n))
        call check('an expanded solution', near(x, solution))
    end subroutine

    subroutine test_singular()
        real(c_double) :: definite(5), z(n), x(n)
        integer(c_int) :: status
        definite = values
        call start()
        call factorize()
        values = [1, -1, 2, -1, 1]
        status = spica_factorize(factor, a)
        values = definite
        call must(spica_factor_null_space(factor, one, z, n))
        call check('the null space', &
            status == SPICA_WARNING_SINGULAR .and. near(3 * z(1) * z, [1d0, 1d0, 1d0]))
        call must(spica_apply_inverse(factor, one, b, n, x, n))
        call check('inverse iteration finds it', near(x / x(1), [1d0, 1d0, 1d0]))
    end subroutine

end program
