package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"
)

// release is set by the linker in a release build. Otherwise the go command's own stamp serves.
var release string

// version describes the build.
func version() string {
	stamp, settings := "", map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		stamp = info.Main.Version
		for _, s := range info.Settings {
			settings[s.Key] = s.Value
		}
	}
	tags := strings.Split(settings["-tags"], ",")
	kernels, devices := "portable", "soapy, hackrf, fl2k; no sound cards"
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA && runtime.GOARCH == "amd64" && !slices.Contains(tags, "purego") {
		kernels = "AVX2"
	}
	if slices.Contains(tags, "portaudio") {
		devices = "audio, soapy, hackrf, fl2k"
	}
	return fmt.Sprintf("%s\ncommit:  %s\nbuilt:   %s for %s/%s\nkernels: %s\ndevices: %s",
		cmp.Or(release, stamp, "(devel)"), cmp.Or(settings["vcs.revision"], "not recorded"),
		runtime.Version(), runtime.GOOS, runtime.GOARCH, kernels, devices)
}
