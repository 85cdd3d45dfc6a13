package main

import (
	"cmp"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/bench/qualify"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
)

// suiteFlags choose the signals that a decoder is given.
type suiteFlags struct {
	set *pflag.FlagSet

	standard, rate string
	output         outputFlags
	yc             bool
	frames         int64
	seed           uint64
	only           []string
}

// signalSettings are the flags that an exported suite has fixed.
var signalSettings = []string{"standard", "rate", "type", "levels", "container", "yc", "frames", "seed"}

func (f *suiteFlags) add(set *pflag.FlagSet) {
	addStandardAndRate(set, &f.standard, &f.rate)
	f.output.addFormat(set, "wav")
	set.BoolVar(&f.yc, "yc", false, "luma and chroma as two channels")
	set.Int64VarP(&f.frames, "frames", "n", 10, "`number` of frames in each signal; those at the ends are not scored")
	set.Uint64Var(&f.seed, "seed", 0, "`number` from which the random impairments follow")
	set.StringSliceVar(&f.only, "only", nil, "run just these `tests`: bars, resolution, cross-colour, motion, card, or impairments")
}

func (f *suiteFlags) adopt(folder *qualify.Folder) {
	s := folder.Settings
	f.standard, f.rate, f.yc, f.frames, f.seed = s.Standard, s.Rate.String(), s.YC, s.Frames, s.Seed
	f.output = outputFlags{format: s.Container, sampleType: s.Type, levels: s.Levels}
	if f.only == nil {
		f.only = folder.Tests()
	}
}

func (f *suiteFlags) resolve() (s *qualify.Suite, err error) {
	if f.frames < qualify.FewestFrames || f.frames > qualify.MostFrames {
		return nil, usagef("--frames is %d.\nGive %d to %d", f.frames, qualify.FewestFrames, qualify.MostFrames)
	}
	var r recipe
	r.Frames, r.SeparateYC = f.frames, f.yc
	if r.Standard, err = chooseStandard(f.standard); err != nil {
		return nil, err
	}
	if r.Rate, err = resolveRate(r.Standard, f.rate); err != nil {
		return nil, err
	}
	s, f.output.format = &qualify.Suite{Seed: f.seed}, cmp.Or(f.output.format, container.WAV.Name)
	if s.Output, err = f.output.resolveSamples(); err != nil {
		return nil, err
	}
	if s.Output.Format == container.TBC {
		if err := r.sampleForTBC(); err != nil {
			return nil, err
		}
	}
	for _, name := range f.only {
		test, err := choose("test", name, qualify.Tests())
		if err != nil {
			return nil, err
		}
		s.Only = append(s.Only, test)
	}
	s.Signal = r.Config
	return s, usage(r.Check())
}
