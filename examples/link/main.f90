! Three libraries in one Fortran program.
program main
  use, intrinsic :: iso_c_binding
  use gluons_n4_nc3
  use gluons_n6_nc3
  use partons_n6_nc3
  implicit none

  real(c_double), parameter :: four(0:3, 4) = reshape( &
    [50, 0, 0, 50,  50, 0, 0, -50,  50, 30, 0, 40,  50, -30, 0, -40], [4, 4])
  real(c_double), parameter :: six(0:3, 6) = reshape( &
    [80, 0, 0, 80,  80, 0, 0, -80,  50, 30, 0, 40,  50, -30, 0, -40, &
     30, 10, 20, 20,  30, -10, -20, -20], [4, 6])
  integer(c_int), parameter :: pdg(6, 2) = reshape( &
    [2, 21, 2, 21, 21, 21,  2, -2, 1, -1, 21, 21], [6, 2])
  integer(c_int8_t), allocatable :: workspace(:)
  integer(c_size_t) :: bytes
  integer(c_int) :: status
  real(c_double) :: m2(2)

  bytes = max(gluons_n4_nc3_workspace_size(), gluons_n6_nc3_workspace_size(), &
              partons_n6_nc3_workspace_size())
  allocate (workspace(bytes))

  status = gluons_n4_nc3_m2(1_c_size_t, four, flags=0, values=m2, &
                            workspace=workspace, workspace_size=bytes)
  if (status /= gluons_n4_nc3_ok) error stop gluons_n4_nc3_message(status)
  print "(a, es22.15)", "four gluons:", m2(1)

  status = gluons_n6_nc3_m2(1_c_size_t, six, flags=0, values=m2, &
                            workspace=workspace, workspace_size=bytes)
  if (status /= gluons_n6_nc3_ok) error stop gluons_n6_nc3_message(status)
  print "(a, es22.15)", "six gluons:", m2(1)

  status = partons_n6_nc3_m2(1_c_size_t, six, pdg(:, 1), flags=0, values=m2, &
                             workspace=workspace, workspace_size=bytes)
  if (status /= partons_n6_nc3_ok) error stop partons_n6_nc3_message(status)
  print "(a, es22.15)", "u g > u g g g:", m2(1)

  ! Each point with its own channel.
  status = partons_n6_nc3_m2(2_c_size_t, [six, six], pdg, flags=partons_n6_nc3_pdg_per_point, &
                             values=m2, workspace=workspace, workspace_size=bytes)
  if (status /= partons_n6_nc3_ok) error stop partons_n6_nc3_message(status)
  print "(a, 2es22.15)", "mixed batch:", m2
  print "(a)", "status: " // gluons_n6_nc3_message(status)
end program
