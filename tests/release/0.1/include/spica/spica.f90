! Spica for Fortran 2018. The names, arguments and contracts are those of spica.h, except that:
!   - options, analyses and factors are type(c_ptr), and c_null_ptr means the default options;
!   - strings are Fortran's: trailing blanks are dropped, and text comes back allocated;
!   - an array, output or callback that may be null in C is optional;
!   - a spica_matrix counts from 1 unless its base is set to 0.
module spica
    use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_double, c_f_pointer, c_int, &
        c_int32_t, c_int64_t, c_null_char, c_null_ptr, c_ptr, c_size_t
    implicit none

    private

    public :: spica_progress, spica_options_create, spica_options_free, spica_options_set_order
    public :: spica_options_set_progress, spica_analyse, spica_analysis_free, spica_factor_create
    public :: spica_factor_free, spica_factor_set_progress, spica_factor_set_scaling
    public :: spica_factorize, spica_factor_failed_column, spica_factor_determinant
    public :: spica_factor_order, spica_factor_pivots, spica_factor_scaling
    public :: spica_factor_condition, spica_factor_inverse_diagonal, spica_factor_inverse_entries
    public :: spica_factor_export, spica_solve, spica_solve_part, spica_solve_system
    public :: spica_stop_workers, spica_calibrate, spica_options_set_schur, spica_schur_complement
    public :: spica_schur_condense, spica_schur_expand, spica_string, spica_status_name
    public :: spica_message, spica_version, spica_options_set, spica_options_set_number
    public :: spica_options_get, spica_factor_set_option, spica_factor_set_number
    public :: spica_factor_get_option
    public :: spica_analysis_statistic, spica_analysis_statistic_text, spica_factor_statistic
    public :: spica_factor_statistic_text, spica_system_statistic, spica_system_statistic_text
    public :: spica_digest, spica_factor_task, spica_describe_option, spica_describe_statistic

    integer(c_int), parameter, public :: SPICA_VERSION_MAJOR = 0, SPICA_VERSION_MINOR = 1
    integer(c_int), parameter, public :: SPICA_TEXT_SIZE = 1024

    integer(c_int), parameter, public :: SPICA_OK = 0
    integer(c_int), parameter, public :: SPICA_WARNING_SINGULAR = 1
    integer(c_int), parameter, public :: SPICA_WARNING_PERTURBED = 2
    integer(c_int), parameter, public :: SPICA_ERROR_ARGUMENT = -1
    integer(c_int), parameter, public :: SPICA_ERROR_INPUT = -2
    integer(c_int), parameter, public :: SPICA_ERROR_PATTERN = -3
    integer(c_int), parameter, public :: SPICA_ERROR_STATE = -4
    integer(c_int), parameter, public :: SPICA_ERROR_MEMORY = -5
    integer(c_int), parameter, public :: SPICA_ERROR_RESOURCE = -6
    integer(c_int), parameter, public :: SPICA_ERROR_CANCELLED = -7
    integer(c_int), parameter, public :: SPICA_ERROR_NOT_DEFINITE = -8
    integer(c_int), parameter, public :: SPICA_ERROR_OVERFLOW = -9
    integer(c_int), parameter, public :: SPICA_ERROR_ACCURACY = -10
    integer(c_int), parameter, public :: SPICA_ERROR_INCONSISTENT = -11

    integer(c_int), parameter, public :: SPICA_CSC = 0
    integer(c_int), parameter, public :: SPICA_CSR = 1
    integer(c_int), parameter, public :: SPICA_TRIPLETS = 2

    integer(c_int), parameter, public :: SPICA_LOWER = 0
    integer(c_int), parameter, public :: SPICA_UPPER = 1
    integer(c_int), parameter, public :: SPICA_BOTH = 2
    integer(c_int), parameter, public :: SPICA_EITHER = 3

    integer(c_int), parameter, public :: SPICA_FORWARD = 0
    integer(c_int), parameter, public :: SPICA_DIAGONAL = 1
    integer(c_int), parameter, public :: SPICA_BACKWARD = 2

    integer(c_int), parameter, public :: SPICA_PIECE_L = 0
    integer(c_int), parameter, public :: SPICA_PIECE_D = 1
    integer(c_int), parameter, public :: SPICA_PIECE_P = 2

    integer(c_int), parameter, public :: SPICA_SCOPE_SYSTEM = 0
    integer(c_int), parameter, public :: SPICA_SCOPE_ANALYSIS = 1
    integer(c_int), parameter, public :: SPICA_SCOPE_FACTOR = 2
    integer(c_int), parameter, public :: SPICA_SCOPE_SOLVE = 3

    ! The pointers are c_loc() of contiguous arrays that have the target attribute.
    type, bind(c), public :: spica_matrix
        integer(c_int64_t) :: n = 0, entries = 0
        type(c_ptr) :: rows = c_null_ptr, columns = c_null_ptr, values = c_null_ptr
        integer(c_int) :: layout = SPICA_CSC, triangle = SPICA_LOWER
        integer(c_int) :: base = 1, index_bits = 0, offset_bits = 0
        integer(c_int) :: reserved(5) = 0
    end type

    ! The pointers in these two types, and a callback's phase, are read with spica_string().
    type, bind(c), public :: spica_task
        type(c_ptr) :: type
        integer(c_int32_t) :: node, priority, top_priority
        real(c_double) :: flops
        type(c_ptr) :: device
        integer(c_int32_t) :: worker
        real(c_double) :: start, end
    end type

    type, bind(c), public :: spica_description
        type(c_ptr) :: name, values, initial, help
        integer(c_int) :: scope
    end type

    abstract interface
        integer(c_int) function spica_progress(context, phase, done) bind(c)
            import
            type(c_ptr), value :: context, phase
            real(c_double), value :: done
        end function
    end interface

    ! ---- Options ---------------------------------------------------------------------------------

    interface
        integer(c_int) function spica_options_create(options) bind(c)
            import
            type(c_ptr), intent(out) :: options
        end function

        subroutine spica_options_free(options) bind(c)
            import
            type(c_ptr), value :: options
        end subroutine

        integer(c_int) function spica_options_set_order(options, n, order) bind(c)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: n
            integer(c_int32_t), intent(in), optional :: order(*)
        end function

        integer(c_int) function spica_options_set_progress(options, progress, context) bind(c)
            import
            type(c_ptr), value :: options, context
            procedure(spica_progress), optional :: progress
        end function
    end interface

    ! ---- Analysis and factorization --------------------------------------------------------------

    interface
        integer(c_int) function spica_analyse(a, options, analysis) bind(c)
            import
            type(spica_matrix), intent(in) :: a
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: analysis
        end function

        subroutine spica_analysis_free(analysis) bind(c)
            import
            type(c_ptr), value :: analysis
        end subroutine

        integer(c_int) function spica_factor_create(analysis, options, factor) bind(c)
            import
            type(c_ptr), value :: analysis, options
            type(c_ptr), intent(out) :: factor
        end function

        subroutine spica_factor_free(factor) bind(c)
            import
            type(c_ptr), value :: factor
        end subroutine

        integer(c_int) function spica_factor_set_progress(factor, progress, context) bind(c)
            import
            type(c_ptr), value :: factor, context
            procedure(spica_progress), optional :: progress
        end function

        integer(c_int) function spica_factor_set_scaling(factor, scale) bind(c)
            import
            type(c_ptr), value :: factor
            real(c_double), intent(in), optional :: scale(*)
        end function

        integer(c_int) function spica_factorize(factor, a) bind(c)
            import
            type(c_ptr), value :: factor
            type(spica_matrix), intent(in) :: a
        end function
    end interface

    ! ---- Reading a factor ------------------------------------------------------------------------

    interface
        integer(c_int) function spica_factor_failed_column(factor, column) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int64_t), intent(out) :: column
        end function

        integer(c_int) function spica_factor_determinant(factor, sign, log_magnitude) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int), intent(out), optional :: sign
            real(c_double), intent(out), optional :: log_magnitude
        end function

        integer(c_int) function spica_factor_order(factor, order) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int32_t), intent(out) :: order(*)
        end function

        integer(c_int) function spica_factor_pivots(factor, diagonal, below) bind(c)
            import
            type(c_ptr), value :: factor
            real(c_double), intent(out) :: diagonal(*), below(*)
        end function

        integer(c_int) function spica_factor_scaling(factor, scale) bind(c)
            import
            type(c_ptr), value :: factor
            real(c_double), intent(out) :: scale(*)
        end function

        integer(c_int) function spica_factor_condition(factor, estimate) bind(c)
            import
            type(c_ptr), value :: factor
            real(c_double), intent(out) :: estimate
        end function

        integer(c_int) function spica_factor_inverse_diagonal(factor, diagonal) bind(c)
            import
            type(c_ptr), value :: factor
            real(c_double), intent(out) :: diagonal(*)
        end function

        integer(c_int) function spica_factor_inverse_entries(factor, where, values) bind(c)
            import
            type(c_ptr), value :: factor
            type(spica_matrix), intent(in) :: where
            real(c_double), intent(out) :: values(*)
        end function

        integer(c_int) function spica_factor_export(factor, piece, offsets, rows, values) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int), value :: piece
            integer(c_int64_t), intent(out) :: offsets(*)
            integer(c_int32_t), intent(out), optional :: rows(*)
            real(c_double), intent(out), optional :: values(*)
        end function
    end interface

    ! ---- Solving ---------------------------------------------------------------------------------

    interface
        integer(c_int) function spica_solve(factor, count, b, ldb, x, ldx) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int64_t), value :: count, ldb, ldx
            real(c_double), intent(in) :: b(*)
            real(c_double), intent(out) :: x(*)
        end function

        integer(c_int) function spica_solve_part(factor, part, count, b, ldb, x, ldx) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int), value :: part
            integer(c_int64_t), value :: count, ldb, ldx
            real(c_double), intent(in) :: b(*)
            real(c_double), intent(out) :: x(*)
        end function

        integer(c_int) function spica_solve_system(a, options, count, b, x) bind(c)
            import
            type(spica_matrix), intent(in) :: a
            type(c_ptr), value :: options
            integer(c_int64_t), value :: count
            real(c_double), intent(in) :: b(*)
            real(c_double), intent(out) :: x(*)
        end function

        subroutine spica_stop_workers() bind(c)
        end subroutine

        integer(c_int) function spica_calibrate(options) bind(c)
            import
            type(c_ptr), value :: options
        end function
    end interface

    ! ---- Schur complements -----------------------------------------------------------------------

    interface
        integer(c_int) function spica_options_set_schur(options, m, variables) bind(c)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: m
            integer(c_int32_t), intent(in), optional :: variables(*)
        end function

        integer(c_int) function spica_schur_complement(factor, c, ldc) bind(c)
            import
            type(c_ptr), value :: factor
            real(c_double), intent(out) :: c(*)
            integer(c_int64_t), value :: ldc
        end function

        integer(c_int) function spica_schur_condense(factor, count, b, ldb, g, ldg) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int64_t), value :: count, ldb, ldg
            real(c_double), intent(in) :: b(*)
            real(c_double), intent(out) :: g(*)
        end function

        integer(c_int) function spica_schur_expand(factor, count, b, ldb, y, ldy, x, ldx) bind(c)
            import
            type(c_ptr), value :: factor
            integer(c_int64_t), value :: count, ldb, ldy, ldx
            real(c_double), intent(in) :: b(*), y(*)
            real(c_double), intent(out) :: x(*)
        end function
    end interface

    ! ---- The C side of the calls that pass strings or return pointers ----------------------------

    interface
        type(c_ptr) function c_status_name(status) bind(c, name='spica_status_name')
            import
            integer(c_int), value :: status
        end function

        type(c_ptr) function c_message() bind(c, name='spica_message')
            import
        end function

        type(c_ptr) function c_version() bind(c, name='spica_version')
            import
        end function

        type(c_ptr) function c_factor_task(factor, index) bind(c, name='spica_factor_task')
            import
            type(c_ptr), value :: factor
            integer(c_int64_t), value :: index
        end function

        type(c_ptr) function c_describe_option(index) bind(c, name='spica_describe_option')
            import
            integer(c_int), value :: index
        end function

        type(c_ptr) function c_describe_statistic(index) bind(c, name='spica_describe_statistic')
            import
            integer(c_int), value :: index
        end function

        integer(c_int) function c_options_set(options, name, value) &
            bind(c, name='spica_options_set')
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: name(*), value(*)
        end function

        integer(c_int) function c_options_set_number(options, name, value) &
            bind(c, name='spica_options_set_number')
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), value :: value
        end function

        integer(c_int) function c_factor_set_number(factor, name, value) &
            bind(c, name='spica_factor_set_number')
            import
            type(c_ptr), value :: factor
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), value :: value
        end function

        integer(c_int) function c_options_get(options, name, text, size) &
            bind(c, name='spica_options_get')
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: name(*)
            character(kind=c_char), intent(out) :: text(*)
            integer(c_size_t), value :: size
        end function

        integer(c_int) function c_factor_set_option(factor, name, value) &
            bind(c, name='spica_factor_set_option')
            import
            type(c_ptr), value :: factor
            character(kind=c_char), intent(in) :: name(*), value(*)
        end function

        integer(c_int) function c_factor_get_option(factor, name, text, size) &
            bind(c, name='spica_factor_get_option')
            import
            type(c_ptr), value :: factor
            character(kind=c_char), intent(in) :: name(*)
            character(kind=c_char), intent(out) :: text(*)
            integer(c_size_t), value :: size
        end function

        integer(c_int) function c_analysis_statistic(analysis, name, value) &
            bind(c, name='spica_analysis_statistic')
            import
            type(c_ptr), value :: analysis
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), intent(out) :: value
        end function

        integer(c_int) function c_analysis_statistic_text(analysis, name, text, size) &
            bind(c, name='spica_analysis_statistic_text')
            import
            type(c_ptr), value :: analysis
            character(kind=c_char), intent(in) :: name(*)
            character(kind=c_char), intent(out) :: text(*)
            integer(c_size_t), value :: size
        end function

        integer(c_int) function c_factor_statistic(factor, name, value) &
            bind(c, name='spica_factor_statistic')
            import
            type(c_ptr), value :: factor
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), intent(out) :: value
        end function

        integer(c_int) function c_factor_statistic_text(factor, name, text, size) &
            bind(c, name='spica_factor_statistic_text')
            import
            type(c_ptr), value :: factor
            character(kind=c_char), intent(in) :: name(*)
            character(kind=c_char), intent(out) :: text(*)
            integer(c_size_t), value :: size
        end function

        integer(c_int) function c_system_statistic(name, value) &
            bind(c, name='spica_system_statistic')
            import
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), intent(out) :: value
        end function

        integer(c_int) function c_system_statistic_text(name, text, size) &
            bind(c, name='spica_system_statistic_text')
            import
            character(kind=c_char), intent(in) :: name(*)
            character(kind=c_char), intent(out) :: text(*)
            integer(c_size_t), value :: size
        end function

        integer(c_int) function c_digest(count, values, text, size) bind(c, name='spica_digest')
            import
            integer(c_int64_t), value :: count
            real(c_double), intent(in) :: values(*)
            character(kind=c_char), intent(out) :: text(*)
            integer(c_size_t), value :: size
        end function

        integer(c_size_t) function c_strlen(string) bind(c, name='strlen')
            import
            type(c_ptr), value :: string
        end function
    end interface

contains

    ! ---- Strings ---------------------------------------------------------------------------------

    ! A copy of a C string; empty for a null pointer.
    function spica_string(string) result(text)
        type(c_ptr), intent(in) :: string
        character(:), allocatable :: text
        character(kind=c_char), pointer :: letters(:)
        text = ''
        if (.not. c_associated(string)) return
        call c_f_pointer(string, letters, [c_strlen(string)])
        text = transfer(letters, repeat(' ', size(letters)))
    end function

    ! Its length is explicit, as gfortran keeps a deferred one where all threads share it.
    pure function terminated(text)
        character(*), intent(in) :: text
        character(len_trim(text) + 1, c_char) :: terminated
        terminated = trim(text) // c_null_char
    end function

    ! What a call wrote into a buffer, padded with blanks; all blank if the call failed.
    pure function written(buffer, status)
        character(*, c_char), intent(in) :: buffer
        integer(c_int), intent(in) :: status
        character(len(buffer)) :: written
        written = ''
        if (status >= 0) written = buffer(:index(buffer, c_null_char) - 1)
    end function

    function spica_status_name(status) result(text)
        integer(c_int), intent(in) :: status
        character(:), allocatable :: text
        text = spica_string(c_status_name(status))
    end function

    function spica_message() result(text)
        character(:), allocatable :: text
        text = spica_string(c_message())
    end function

    function spica_version() result(text)
        character(:), allocatable :: text
        text = spica_string(c_version())
    end function

    ! ---- Options and statistics, by name ---------------------------------------------------------

    integer(c_int) function spica_options_set(options, name, value) result(status)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: name, value
        status = c_options_set(options, terminated(name), terminated(value))
    end function

    integer(c_int) function spica_options_set_number(options, name, value) result(status)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: name
        real(c_double), intent(in) :: value
        status = c_options_set_number(options, terminated(name), value)
    end function

    integer(c_int) function spica_options_get(options, name, text) result(status)
        type(c_ptr), intent(in) :: options
        character(*), intent(in) :: name
        character(:), allocatable, intent(out) :: text
        character(SPICA_TEXT_SIZE, c_char) :: buffer
        status = c_options_get(options, terminated(name), buffer, len(buffer, c_size_t))
        text = trim(written(buffer, status))
    end function

    integer(c_int) function spica_factor_set_option(factor, name, value) result(status)
        type(c_ptr), intent(in) :: factor
        character(*), intent(in) :: name, value
        status = c_factor_set_option(factor, terminated(name), terminated(value))
    end function

    integer(c_int) function spica_factor_set_number(factor, name, value) result(status)
        type(c_ptr), intent(in) :: factor
        character(*), intent(in) :: name
        real(c_double), intent(in) :: value
        status = c_factor_set_number(factor, terminated(name), value)
    end function

    integer(c_int) function spica_factor_get_option(factor, name, text) result(status)
        type(c_ptr), intent(in) :: factor
        character(*), intent(in) :: name
        character(:), allocatable, intent(out) :: text
        character(SPICA_TEXT_SIZE, c_char) :: buffer
        status = c_factor_get_option(factor, terminated(name), buffer, len(buffer, c_size_t))
        text = trim(written(buffer, status))
    end function

    integer(c_int) function spica_analysis_statistic(analysis, name, value) result(status)
        type(c_ptr), intent(in) :: analysis
        character(*), intent(in) :: name
        real(c_double), intent(out) :: value
        status = c_analysis_statistic(analysis, terminated(name), value)
    end function

    integer(c_int) function spica_analysis_statistic_text(analysis, name, text) result(status)
        type(c_ptr), intent(in) :: analysis
        character(*), intent(in) :: name
        character(:), allocatable, intent(out) :: text
        character(SPICA_TEXT_SIZE, c_char) :: buffer
        status = c_analysis_statistic_text(analysis, terminated(name), buffer, &
            len(buffer, c_size_t))
        text = trim(written(buffer, status))
    end function

    integer(c_int) function spica_factor_statistic(factor, name, value) result(status)
        type(c_ptr), intent(in) :: factor
        character(*), intent(in) :: name
        real(c_double), intent(out) :: value
        status = c_factor_statistic(factor, terminated(name), value)
    end function

    integer(c_int) function spica_factor_statistic_text(factor, name, text) result(status)
        type(c_ptr), intent(in) :: factor
        character(*), intent(in) :: name
        character(:), allocatable, intent(out) :: text
        character(SPICA_TEXT_SIZE, c_char) :: buffer
        status = c_factor_statistic_text(factor, terminated(name), buffer, len(buffer, c_size_t))
        text = trim(written(buffer, status))
    end function

    integer(c_int) function spica_system_statistic(name, value) result(status)
        character(*), intent(in) :: name
        real(c_double), intent(out) :: value
        status = c_system_statistic(terminated(name), value)
    end function

    integer(c_int) function spica_system_statistic_text(name, text) result(status)
        character(*), intent(in) :: name
        character(:), allocatable, intent(out) :: text
        character(SPICA_TEXT_SIZE, c_char) :: buffer
        status = c_system_statistic_text(terminated(name), buffer, len(buffer, c_size_t))
        text = trim(written(buffer, status))
    end function

    integer(c_int) function spica_digest(count, values, text) result(status)
        integer(c_int64_t), intent(in) :: count
        real(c_double), intent(in) :: values(*)
        character(:), allocatable, intent(out) :: text
        character(SPICA_TEXT_SIZE, c_char) :: buffer
        status = c_digest(count, values, buffer, len(buffer, c_size_t))
        text = trim(written(buffer, status))
    end function

    ! ---- Lists, counted from 0: the result is not associated past the last -----------------------

    function spica_factor_task(factor, index) result(item)
        type(c_ptr), intent(in) :: factor
        integer(c_int64_t), intent(in) :: index
        type(spica_task), pointer :: item
        type(c_ptr) :: address
        address = c_factor_task(factor, index)
        item => null()
        if (c_associated(address)) call c_f_pointer(address, item)
    end function

    function spica_describe_option(index) result(item)
        integer(c_int), intent(in) :: index
        type(spica_description), pointer :: item
        type(c_ptr) :: address
        address = c_describe_option(index)
        item => null()
        if (c_associated(address)) call c_f_pointer(address, item)
    end function

    function spica_describe_statistic(index) result(item)
        integer(c_int), intent(in) :: index
        type(spica_description), pointer :: item
        type(c_ptr) :: address
        address = c_describe_statistic(index)
        item => null()
        if (c_associated(address)) call c_f_pointer(address, item)
    end function

end module
