foreach name : ['early', 'late', 'newcomer', 'spline']
  discs += shared_module(name, named_curve, name_prefix: '', include_directories: public_includes,
    c_args: ['-DNAME="@0@"'.format(name), '-DRADIUS=0.5'])
endforeach
# A user's, put among the shipped ones: one is loaded after its namesake, and one before.
foreach name : ['early', 'late']
  discs += shared_module('from-user-' + name, named_curve, name_prefix: '',
    include_directories: public_includes, c_args: ['-DNAME="@0@"'.format(name), '-DRADIUS=0.25'])
endforeach
