executable('planted-leak', 'planted_leak.c', dependencies: criterion, build_by_default: false)
