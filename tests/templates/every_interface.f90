! Calls every interface of partons_n6_nc3.f90, and prints a line of numbers for each.
program every_interface
  use, intrinsic :: iso_c_binding
  use partons_n6_nc3
  implicit none

  character(*), parameter :: line = "(a, *(es25.16e3))"
  integer(c_int), parameter :: pdg(6) = [2, 21, 2, 1, 21, -1], other(6) = [-3, 3, 21, 21, 21, 21]
  integer(c_int), parameter :: flags = partons_n6_nc3_average
  integer(c_int8_t), parameter :: h(6) = int([1, -1, 1, -1, 1, 1], c_int8_t)
  integer(c_size_t), parameter :: one = 1
  real(c_double), parameter :: gs(1) = 1.5_c_double
  real(c_double) :: p(0:3, 6), a(partons_n6_nc3_helicity_count), b(36), vectors_in(0:3, 6) = 0, tensors(96)
  complex(c_double_complex) :: z(partons_n6_nc3_basis_size), evolved(size(z)), weights(6, 6) = 0
  integer(c_int8_t) :: table(6, partons_n6_nc3_helicity_count), drawn(6)
  integer(c_int8_t), allocatable :: work(:)
  integer(c_int) :: rows, vectors, orders, order(6), tags(2, 6), status(2)
  integer(c_size_t) :: bytes

  read *, p
  bytes = max(partons_n6_nc3_workspace_size(), partons_n6_nc3_evolve_workspace_size())
  allocate (work(bytes))

  call check(partons_n6_nc3_sizes(pdg, rows, vectors, orders))
  print line, "sizes", real([rows, vectors, orders])
  call check(partons_n6_nc3_helicities(pdg, table))
  print line, "helicities", real(table(:, :rows))
  call check(partons_n6_nc3_m2(one, p, pdg, gs=gs, flags=flags, values=a, workspace=work, workspace_size=bytes))
  call check(partons_n6_nc3_m2(one, p, pdg, h, gs, flags, b, status, work, bytes))
  print line, "m2", a(1), b(1)
  call check(partons_n6_nc3_m2_leading_colour(one, p, pdg, gs=gs, flags=flags, values=a, &
                                              workspace=work, workspace_size=bytes))
  call check(partons_n6_nc3_m2_leading_colour(one, p, pdg, h, gs, flags, b, status, work, bytes))
  print line, "m2_leading_colour", a(1), b(1)
  call check(partons_n6_nc3_colour_correlated(one, p, pdg, gs=gs, flags=flags, values=a, &
                                              workspace=work, workspace_size=bytes))
  call check(partons_n6_nc3_colour_correlated(one, p, pdg, h, gs, flags, b, status, work, bytes))
  print line, "colour_correlated", a(:36), b
  call check(partons_n6_nc3_m2_mhv(one, p, pdg, gs, flags, a, status, work, bytes))
  print line, "m2_mhv", a(1)
  call check(partons_n6_nc3_m2_by_helicity(one, p, pdg, gs, flags, a, status, work, bytes))
  print line, "m2_by_helicity", a(:rows)
  call check(partons_n6_nc3_amplitudes(one, p, pdg, h, gs, flags, z, status, work, bytes))
  print line, "amplitudes", z(:vectors)
  vectors_in(1, 2) = 1
  weights(4, 1) = (0.5, 0.25)
  call check(partons_n6_nc3_evolve(one, z, pdg, weights, flags, evolved, status, work, bytes))
  print line, "evolve", evolved(:vectors)
  call check(partons_n6_nc3_m2_evolved(one, p, pdg, weights, gs=gs, flags=flags, values=a, &
                                       workspace=work, workspace_size=bytes))
  call check(partons_n6_nc3_m2_evolved(one, p, pdg, weights, h, gs, flags, b, status, work, bytes))
  print line, "m2_evolved", a(1), b(1)
  call check(partons_n6_nc3_spin_correlated(one, p, pdg, vectors_in, gs, flags, b, status, work, bytes))
  print line, "spin_correlated", b
  call check(partons_n6_nc3_spin_tensor(one, p, pdg, gs, flags, tensors, status, work, bytes))
  print line, "spin_tensor", tensors
  call check(partons_n6_nc3_ordered(one, p, pdg, h, gs, flags, z, status, work, bytes))
  print line, "ordered", z(:orders)
  call check(partons_n6_nc3_sample(one, p, pdg, [0.25_c_double, 0.75_c_double], gs, flags, a, &
                                   drawn, order, tags, status, work, bytes))
  print line, "sample", a(1), real(drawn), real(order), real(tags)
  call check(partons_n6_nc3_m2(2 * one, [p, p], [pdg, other], gs=gs, values=a, status=status, &
                               flags=ior(flags, partons_n6_nc3_pdg_per_point), workspace=work, workspace_size=bytes))
  print line, "mixed", a(:2)
  if (index(partons_n6_nc3_message(partons_n6_nc3_sizes([21, 21, 6, -6, 21, 21])), "massive") == 0) error stop

contains

  subroutine check(code)
    integer(c_int), intent(in) :: code
    if (code /= partons_n6_nc3_ok) error stop partons_n6_nc3_message(code)
  end subroutine

end program
