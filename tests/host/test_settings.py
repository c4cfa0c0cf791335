"""OpenMP's settings, and the build of the BLAS, change neither the outcome nor its bits."""
import os
import re
import tempfile

from hosting import HERE, IFE, METHODS, HostTest


class Settings(HostTest):
    def test_any_setting_gives_the_same_bits(self):
        granted = (({"OMP_DYNAMIC": "true"}, 3), ({"OMP_MAX_ACTIVE_LEVELS": "0"}, 1),
                   ({"OMP_THREAD_LIMIT": "2"}, 2),
                   ({"OMP_NUM_THREADS": "4,4", "OMP_MAX_ACTIVE_LEVELS": "3"}, 3))
        for method in METHODS:
            alone = self.solve(*method, "--threads", 1)
            for settings, threads in granted:
                with self.subTest(method=method, settings=settings):
                    run = self.solve(*method, "--threads", 3, **settings)
                    self.assert_same_bits(run, alone)
                    self.assertEqual(run["threads"], threads)

    def test_teams_may_be_smaller_than_asked(self):
        for method in METHODS:
            self.assert_same_bits(self.solve(*method, OMP_DYNAMIC="true", OMP_NUM_THREADS="16"),
                                  self.solve(*method, "--threads", 1))

    def test_the_count_comes_from_the_environment(self):
        self.assertEqual(self.solve("--cells", 8, OMP_NUM_THREADS="5")["threads"], 5)

    def test_blas_with_its_own_threads_is_held_to_one(self):
        with tempfile.TemporaryDirectory() as folder:
            os.symlink(HERE / "threaded-blas.so", f"{folder}/libblas.so.3")
            done = self.run_program(HERE / "embedding", "threads", LD_LIBRARY_PATH=folder)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stderr, r"[1-9]\d* calls on one thread, 0 on more; 4 threads are")

    def test_waiting_threads_soon_sleep_unless_the_user_says_otherwise(self):
        def spin_count(**settings):
            report = self.run_program(IFE, "--version", OMP_DISPLAY_ENV="verbose", **settings)
            found = re.search(r"GOMP_SPINCOUNT = '(\d+)'", report.stderr)
            if not found:
                self.skipTest("LLVM's OpenMP yields the processor while it waits")
            return int(found[1])
        self.assertLess(spin_count(), 10000)
        self.assertEqual(spin_count(GOMP_SPINCOUNT="123456"), 123456)
        self.assertGreater(spin_count(OMP_WAIT_POLICY="active"), 10000)
