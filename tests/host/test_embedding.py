"""What a host program may do around a solve. embedding.c and unloading.c are such programs."""
import os
import tempfile
import unittest

from hosting import BUILD, CIRCLE, HERE, SANITIZED, HostTest


class Embedding(HostTest):
    def play(self, *words, **settings):
        done = self.run_program(HERE / "embedding", *words, **settings)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_host_threads_solve_at_once_on_different_counts(self):
        self.play("threads")

    def test_solves_inside_a_parallel_region(self):
        self.play("nested")
        self.play("nested", OMP_MAX_ACTIVE_LEVELS="2")

    def test_the_hosts_settings_are_left_alone(self):
        self.play("settings")

    def test_a_child_solves_after_its_parent(self):
        self.play("fork")

    @unittest.skipIf(SANITIZED, "a child inherits the locks that AddressSanitizer holds")
    def test_a_child_solves_while_another_thread_of_its_parent_does(self):
        self.play("busy-fork")

    def test_a_pipe_that_closes_is_an_error(self):
        with tempfile.TemporaryDirectory() as folder:
            self.play("pipe", folder)

    def test_a_file_past_its_limit_is_an_error(self):
        with tempfile.TemporaryDirectory() as folder:
            self.play("file-limit", folder)

    def test_the_library_may_be_closed(self):
        # LeakSanitizer crashes on the thread-local variables of a library that was opened.
        sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":intercept_tls_get_addr=0"
        done = self.run_program(HERE / "unloading", BUILD / "src/libife.so", CIRCLE,
                                OMP_NUM_THREADS="2", OMP_WAIT_POLICY="active",
                                ASAN_OPTIONS=sanitizer)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
