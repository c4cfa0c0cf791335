probe_plugins = []
foreach name : ['probe', 'probe-element']
  probe_plugins += shared_module(name, name + '.c', name_prefix: '',
    include_directories: public_includes, gnu_symbol_visibility: 'hidden')
endforeach
