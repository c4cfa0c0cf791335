"""Under a limit, a run gives the right answer or says what is short. It never hangs or crashes."""
import json
import unittest
from resource import RLIMIT_AS, RLIMIT_DATA

from hosting import CIRCLE, HERE, IFE, METHODS, SANITIZED, HostTest


@unittest.skipIf(SANITIZED, "the sanitizers need an unlimited address space")
class Limits(HostTest):
    def test_the_version_needs_no_blas(self):
        done = self.run_program(IFE, "--version", limits={RLIMIT_AS: 100000})
        self.assertRegex(done.stdout, r"^ife \d")

    def test_small_problems_fit_in_450_megabytes(self):
        for method in METHODS:
            self.assert_same_bits(self.solve(*method, limits={RLIMIT_AS: 450000}),
                                  self.solve(*method))

    def test_a_tight_limit_is_named(self):
        done = self.run_program(IFE, "solve", CIRCLE, limits={RLIMIT_AS: 150000})
        self.assertEqual(done.returncode, 2)
        self.assertIn("ulimit -v", done.stderr)

    def test_every_limit_ends_in_an_answer_or_a_message(self):
        answers = 0
        for index, method in enumerate(METHODS):
            free = self.solve(*method)
            for limit in (RLIMIT_AS, RLIMIT_DATA):
                for kilobytes in (190000 + 15000 * index, 240000 + 15000 * index, 330000, 900000):
                    with self.subTest(method=method, limit=limit, kilobytes=kilobytes):
                        done = self.run_program(IFE, "solve", CIRCLE, "--json", *method,
                                                "--threads", 8, limits={limit: kilobytes})
                        if done.returncode == 0:
                            self.assert_same_bits(json.loads(done.stdout), free)
                            answers += 1
                        else:
                            self.assertIn(done.returncode, (1, 2))
                            self.assertRegex(done.stderr, "ife: error: .*(memory|address space)")
        self.assertGreaterEqual(answers, 12)

    def test_threads_that_cannot_start_are_done_without(self):
        """OpenMP would end the process. No machine maps two stacks of 64 TB."""
        run = self.solve("--cells", 20, "--threads", 4, OMP_STACKSIZE="65536G")
        self.assertEqual(run["threads"], 1)
        run = self.solve("--cells", 20, "--threads", 1000, limits={RLIMIT_AS: 1000000})
        self.assertIn(run["threads"], range(2, 10))

    def test_host_threads_share_the_buffers_that_fit(self):
        done = self.run_program(HERE / "embedding", "threads", limits={RLIMIT_AS: 700000},
                                OMP_NUM_THREADS="1", MALLOC_ARENA_MAX="1")
        self.assertEqual(done.returncode, 0, done.stderr)
