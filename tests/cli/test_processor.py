"""A build and a processor that do not fit each other."""
import platform

from support import BUILD, ROOT, SAPQ, Case


class Processor(Case):
    def setUp(self):
        super().setUp()
        self.needs_machine_with(platform.machine() == "x86_64", "x86-64")

    def test_a_processor_without_the_builds_instructions_is_told_so(self):
        self.needs_machine_with("-mavx2" in (BUILD / "flags").read_text(), "AVX2")
        for processor in ["core2duo", "Nehalem", "IvyBridge"]:
            self.assertRegex(self.call("qemu-x86_64", "-cpu", processor, SAPQ, "list", status=1)[1], "uses AVX2, which this processor lacks.*PORTABLE=1")
        self.assertEqual(self.call("qemu-x86_64", "-cpu", "Haswell", SAPQ, "query", "--index", "minimizer", "all-equal(n=9)", stdin="sa 0")[0], "8\n")

    def test_pdep_goes_by_the_family_whatever_the_compiler_guesses(self):
        (self.folder / self.write("cc", "#!/bin/sh\necho '#define __znver2__ 1 #define __BMI2__ 1'\n")).chmod(0o755)
        for vendor, family, avoided in [("AuthenticAMD", 23, True), ("HygonGenuine", 24, True), ("AuthenticAMD", 25, False), ("GenuineIntel", 6, False)]:
            self.write("cpuinfo", f"processor\t: 0\nvendor_id\t: {vendor}\ncpu family\t: {family}\n")
            self.call("make", "-C", ROOT, f"BUILD={self.folder}", f"CC={self.folder}/cc", f"CPUINFO={self.folder}/cpuinfo", self.folder / "flags", env={"MAKEFLAGS": ""})
            self.assertEqual("SAPQ_AVOID_PDEP" in (self.folder / "flags").read_text(), avoided, (vendor, family))
