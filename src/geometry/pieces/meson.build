core_sources += files(
  'crossing.c',
  'meeting.c',
  'partition.c',
  'patch_labels.c',
  'prolong.c',
  'slabs.c',
  'spans.c',
)
