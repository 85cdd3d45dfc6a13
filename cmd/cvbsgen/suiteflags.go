package main

import (
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/bench/qualify"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/setting"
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
	set.StringSliceVar(&f.only, "only", nil,
		"run just these `tests`: bars, resolution, cross-colour, motion, card, machines, or impairments")
}

func (f *suiteFlags) adopt(folder *qualify.Folder) {
	s := folder.Settings
	f.standard, f.rate, f.yc, f.frames, f.seed = s.Standard, s.Rate.String(), s.YC, s.Frames, s.Seed
	f.output = outputFlags{choice: container.Choice{Format: s.Container, Type: s.Type, Levels: s.Levels}}
	if f.only == nil {
		f.only = folder.Tests()
	}
}

func (f *suiteFlags) resolve() (s *qualify.Suite, err error) {
	if f.frames < qualify.FewestFrames || f.frames > qualify.MostFrames {
		return nil, usagef("--frames is %d.\nGive %d to %d", f.frames, qualify.FewestFrames, qualify.MostFrames)
	}
	s = &qualify.Suite{Signal: cvbsgen.Config{Frames: f.frames, Seed: f.seed}}
	s.Signal.Encoder.SeparateYC = f.yc
	if s.Signal.Standard, err = chooseStandard(f.standard); err != nil {
		return nil, err
	}
	if s.Signal.Rate, err = resolveRate(s.Signal.Standard, f.rate); err != nil {
		return nil, err
	}
	if s.Output, err = f.output.choice.For(""); err != nil {
		return nil, err
	}
	for _, name := range f.only {
		test, err := setting.Choose("test", name, qualify.Tests())
		if err != nil {
			return nil, err
		}
		s.Only = append(s.Only, test)
	}
	return s, s.Check()
}
