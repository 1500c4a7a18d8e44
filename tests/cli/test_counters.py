"""Hardware counters, on processors that tests/plugins/played_pmu.c and libpfm4's own switch play."""
import json
import os
import platform

from support import BUILD, PLAYED_SYSTEM, ROOT, Stored

HARDWARE = ["PAPI_TOT_CYC", "PAPI_TOT_INS", "PAPI_L1_DCM", "perf::CACHE-MISSES", "PAPI_TLB_DM", "PAPI_BR_MSP"]
STAND_INS = {"PAPI_L1_DCM": "perf::L1-DCACHE-LOAD-MISSES", "PAPI_TLB_DM": "perf::DTLB-LOAD-MISSES"}
CELL = ["--data", "random(n=4000)", "--index", "plain", "--query", "sa", "--min-time", "0.001"]
ZEN_3, ZEN_4, UNKNOWN = "amd64_fam19h_zen3", "amd64_fam19h_zen4", "no_such_processor"


class Counters(Stored):
    def setUp(self):
        super().setUp()
        clock = json.loads(self.sapq("profile", *CELL, "--json")[0])["cells"][0]["counters"]["perf::TASK-CLOCK"]
        self.needs_machine_with("unavailable" not in clock and platform.machine() == "x86_64", "x86-64, and the kernel's task clock")

    def profile(self, processor, *more, pmu=""):
        played = {"LD_PRELOAD": str(BUILD / "tests/played_pmu.so"), "LIBPFM_FORCE_PMU": processor, "PLAYED_PMU": pmu}
        return self.sapq("profile", *CELL, *more, env=played)[0]

    def cell(self, processor, *more, pmu=""):
        return json.loads(self.profile(processor, "--json", *more, pmu=pmu))["cells"][0]

    def assert_all_count(self, cell):
        for event in HARDWARE:
            if event in STAND_INS and cell["counters"][event].get("source") != "PAPI":
                self.assertEqual({"unavailable", "remedy"}, set(cell["counters"][event]))
                event = STAND_INS[event]
            self.assertGreater(cell["counters"][event].get("query", 0), 0, cell["counters"][event])
            self.assertTrue(cell["counters"][event]["meaning"])

    def test_each_event_falls_back_to_the_kernel_where_papi_lacks_its_preset(self):
        for processor in [ZEN_3, ZEN_4, "spr", "icl", "icx", "amd64_fam17h_zen2", UNKNOWN]:
            with self.subTest(processor):
                self.assert_all_count(self.cell(processor))
        cycles = self.cell(ZEN_3)["counters"]["PAPI_TOT_CYC"]
        self.assertEqual(cycles["source"], "PAPI")
        self.assertIn("CYCLES_NOT_IN_HALT", cycles["meaning"])

    def test_a_stored_stand_in_gets_its_own_column(self):
        def plant(contents):
            contents["cells"][0]["counters"]["PAPI_TLB_DM"] = {"source": "perf_event_open", "query": 7, "build": 8}
        self.sapq("report", self.copy("out", plant, only="tau-plain*"), "--svg-only")
        row, = self.summary("out")
        self.assertEqual((row.get("PAPI_TLB_DM_per_query"), row["perf::DTLB-LOAD-MISSES_per_query"]), (None, "7"))

    def test_a_filtered_event_is_unavailable_and_not_zero(self):
        for processor in [UNKNOWN, ZEN_3]:
            cell = self.cell(processor, "--events", "PAPI_TOT_CYC,PAPI_BR_MSP,perf::MAJOR-FAULTS", pmu="filtered")
            for event in ["PAPI_TOT_CYC", "PAPI_BR_MSP"]:
                self.assertIn("never counted", cell["counters"][event]["unavailable"])
                for counters in [cell["counters"], *(phase["counters"] for phase in cell["phases"])]:
                    self.assertFalse({"query", "build", "count"} & set(counters.get(event, [])))
            self.assertEqual(cell["counters"]["perf::MAJOR-FAULTS"]["query"], 0)

    def test_a_mode_that_an_event_names_is_the_one_that_is_counted(self):
        modes = {":k": True, ":k=1": True, ":u=0": True, ":u=0:k=1": True, "": False, ":u": False, ":u:k": False}
        counters = self.cell("skl", "--events", ",".join("INST_RETIRED" + mode for mode in modes), pmu="kernel-only")["counters"]
        self.assertEqual({mode: "query" in counters["INST_RETIRED" + mode] for mode in modes}, modes)

    def test_at_a_high_paranoid_level_papi_gives_its_reason(self):
        self.write("root/proc/sys/kernel/perf_event_paranoid", "3\n")
        preloaded = f"{BUILD}/tests/played_pmu.so {PLAYED_SYSTEM['LD_PRELOAD']}"
        env = {"LD_PRELOAD": preloaded, "LIBPFM_FORCE_PMU": "icl", "PLAYED_ROOT": str(self.folder / "root")}
        out, _ = self.sapq("profile", *CELL, "--json", "--events", "PAPI_FP_OPS,INST_RETIRED,PAPI_TOT_CYC", env=env)
        counters = json.loads(out)["cells"][0]["counters"]
        self.assertGreater(counters.pop("PAPI_TOT_CYC")["query"], 0)
        for note in counters.values():
            self.assertRegex(note["unavailable"] + note["remedy"], "^forbidden: PAPI .* says: .*paranoid.*sysctl")

    def test_the_threads_of_a_build_are_counted_too(self):
        cell = ["--plugin", BUILD / "tests/known_work.so", "--data", "random(n=1000)", "--index", "known-work(thread=1)", *CELL[4:]]
        for processor in [UNKNOWN, ZEN_3]:
            out, _ = self.sapq("bench", *cell, "--repetitions", 1, "--json", "--events", "perf::PAGE-FAULTS", env={"LIBPFM_FORCE_PMU": processor})
            self.assertGreaterEqual(json.loads(out)["cells"][0]["counters"]["perf::PAGE-FAULTS"]["build"], 1)
        out, _ = self.sapq("profile", *cell, "--json", "--instructions", "--simulate")
        idle = next(phase for phase in json.loads(out)["cells"][0]["phases"] if phase["name"] == "idle")
        self.assertGreater(min(idle["instructions"], idle["counters"]["simulated instructions"]["count"]), 100 * 1000)

    def test_a_missing_preset_is_not_blamed_on_the_pmu(self):
        note = self.cell("icl", "--events", "PAPI_FP_OPS")["counters"]["PAPI_FP_OPS"]
        self.assertIn("the PMU works", note["unavailable"])
        self.assertIn("papi_native_avail", note["remedy"])

    def test_events_that_did_not_run_are_unavailable_and_not_zero(self):
        for processor in [UNKNOWN, ZEN_3]:
            counters = self.cell(processor, pmu="hybrid")["counters"]
            for event in HARDWARE:
                self.assertNotIn("query", counters[event])
                self.assertIn("taskset", counters[event]["remedy"])
            self.assertGreater(counters["perf::TASK-CLOCK"]["query"], 0)

    def test_papi_is_not_trusted_in_a_child_that_may_move_to_such_a_core(self):
        cpus = sorted(os.sched_getaffinity(0))[:2]
        self.needs_machine_with(len(cpus) == 2, "two CPUs")
        events = ["--events", "PAPI_TOT_CYC,PAPI_FP_OPS"]
        self.assertEqual({note["source"] for note in self.cell(ZEN_3, *events, "--pin", "no")["counters"].values()}, {"PAPI"})
        for cpu in cpus:
            counters = self.cell(ZEN_3, *events, "--pin", "no", pmu=f"hybrid-cpu-{cpu}")["counters"]
            self.assertNotEqual(counters["PAPI_TOT_CYC"].get("source"), "PAPI")
            self.assertIn("taskset", counters["PAPI_FP_OPS"]["remedy"])

    def test_switches_are_counted_in_the_kernel_or_are_unavailable(self):
        self.write("nap.c", "#include <sapq/plugin.h>\n#include <unistd.h>\n"
                   "static sapq_status_t build(sapq_build_t *b, const sapq_text_t *t, void **s) { for (int n = 0; n < 20; n++) usleep(100); return SAPQ_OK; }\n"
                   "static uint64_t sa(const void *s, uint64_t r) { return 0; }\n"
                   'static const sapq_text_ops_t ops = {build, sa}; static const sapq_class_t nap = {"nap", "", NULL, &ops}, *all[] = {&nap, NULL};\n'
                   "const sapq_plugin_t *sapq_plugin_entry(void) { static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, all}; return &plugin; }")
        self.call("cc", "-shared", "-fPIC", f"-I{ROOT}/include", "nap.c", "-o", "nap.so")
        out, _ = self.sapq("profile", "--data", "all-equal(n=1)", "--index", "nap", "--plugin", "nap.so", *CELL[4:], "--json", "--events", "perf::CONTEXT-SWITCHES,perf::CS")
        for note in json.loads(out)["cells"][0]["counters"].values():
            self.assertTrue("forbidden" in note["unavailable"] and os.geteuid() != 0 if "unavailable" in note else note["build"] >= 20, note)

    def test_beside_the_watchdog_the_events_take_two_passes(self):
        self.assertEqual(self.cell(UNKNOWN)["counter_passes"], 1)
        cell = self.cell(UNKNOWN, pmu="watchdog")
        self.assertEqual(cell["counter_passes"], 2)
        self.assert_all_count(cell)

    def test_forbidden_events_name_the_setting(self):
        for note in self.cell(ZEN_3, pmu="forbidden")["counters"].values():
            self.assertRegex(note["unavailable"] + note["remedy"], "^forbidden.*perf_event_paranoid")

    def test_the_table_and_the_report_say_what_is_counted(self):
        out = self.profile(UNKNOWN, "--out", "out")
        self.sapq("report", "out")
        for text in [out, self.pages()]:
            self.assertIn("user mode", text)
            self.assertIn("dTLB-load-misses", text)
