subdir('bench')
subdir('cauchy')
