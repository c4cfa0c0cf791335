core_sources += files(
  'boundary.c',
  'domain.c',
  'field.c',
  'instance.c',
  'material.c',
  'method.c',
  'model.c',
  'parameters.c',
  'physics.c',
  'problem.c',
  'value.c',
)
