foreach name, source : {'probe': 'probe-curve.c', 'probe-element': 'probe-element.c'}
  suite_plugins += shared_module(name, source, name_prefix: '',
    include_directories: public_includes, gnu_symbol_visibility: 'hidden')
endforeach
