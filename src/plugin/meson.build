core_sources += files('context.c', 'handshake.c', 'library.c')
core_dependencies += [cc.find_library('dl', required: false),
  declare_dependency(compile_args: '-DIFE_PLUGIN_FOLDER="@0@"'.format(plugin_folder))]

# Links beside the built library, so that it finds its plugins as the installed one does.
plugin_links = meson.project_build_root() / 'src' / plugin_folder
run_command('mkdir', '-p', plugin_links, check: true)
foreach folder : ['elements', 'interfaces']
  run_command('ln', '-sfn', '../..' / folder, plugin_links / folder, check: true)
endforeach
