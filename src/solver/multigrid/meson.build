core_sources += files(
  'collar.c',
  'collar_factor.c',
  'galerkin.c',
  'island.c',
  'multigrid.c',
  'segment.c',
  'separator.c',
  'slot_sweep.c',
  'sweep.c',
  'sweep_plan.c',
  'transfer.c',
  'transfer_stencil.c',
)
