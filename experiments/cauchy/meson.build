# Not installed: they are the alternative that docs/elements.md measures q2 to q4 against.
cauchy_plugins = []
foreach degree : ['2', '3', '4']
  cauchy_plugins += shared_module('q' + degree + '-cauchy', 'cauchy.c', c_args: '-DDEGREE=' + degree,
    name_prefix: '', dependencies: libm, include_directories: public_includes,
    gnu_symbol_visibility: 'hidden')
endforeach
