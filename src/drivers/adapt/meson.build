core_sources += files(
  'adapt.c',
  'difference.c',
  'estimate.c',
  'layout.c',
  'marking.c',
  'start.c',
)
