package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// chainFlags describe the signal, whatever its destination.
type chainFlags struct {
	signal    signalFlags
	programme programmeFlags
	rf        rfFlags
	sound     soundFlags
	impair    impairFlags
	data      dataFlags
	overlay   overlayFlags
}

// addCommon adds the flags that most runs use.
func (f *chainFlags) addCommon(set *pflag.FlagSet) {
	f.signal.addCommon(set)
	f.programme.add(set)
}

// addGroups adds the rest, under their headings.
func (f *chainFlags) addGroups(command *cobra.Command) {
	addJobs(command.Flags(), &f.signal.opts.Jobs)
	group(command, "On the picture", f.overlay.add)
	group(command, "Radio frequency", f.rf.add)
	group(command, "Sound, and sound cards", f.sound.add)
	group(command, "Test signals and impairments", f.impair.add)
	group(command, "Data in the vertical interval", f.data.add)
	group(command, "Filters and channels", f.signal.addFilters)
	f.signal.addCircuits(command)
}

// files returns every path that the run reads.
func (f *chainFlags) files(inputs []string) []string {
	return slices.Concat(inputs, f.signal.circuits.inputs(), f.sound.inputs(), f.data.inputs(), f.overlay.inputs())
}

// job is the library's configuration, as the flags give it.
type job struct {
	config cvbsgen.Config
	format cvbsgen.Format // only its inversion and slow motion
	inputs []string
}

// resolve reads the flags. usualRate stands in for --rate, unless it is empty too.
func (f *chainFlags) resolve(c *console, inputs []string, usualRate string) (j job, err error) {
	j.inputs, j.format.Invert = inputs, f.sound.invert
	config := &j.config
	if config.RF, err = f.rf.resolve(); err != nil {
		return j, err
	}
	name := f.signal.standard
	system, err := setting.Choose("system", f.rf.system, rf.Systems)
	if err == nil && !f.signal.set.Changed("standard") {
		name = system.Usual
	}
	var rate string
	if j.format.Slow, rate, err = f.sound.rates(name, cmp.Or(f.signal.rate, usualRate)); err != nil {
		return j, err
	}
	if config.Standard, config.Encoder, err = f.signal.resolve(name, rate); err != nil {
		return j, err
	}
	config.Rate, config.Seed, config.Warn = config.Encoder.Rate, config.Encoder.Oscillator.Seed, c.warn
	config.Encoder.VITS, config.Impairments = f.impair.vits, f.impair.impairments
	if config.Sound, err = f.sound.resolve(); err != nil {
		return j, err
	}
	if err := f.programme.resolve(c, config, inputs, f.signal.circuits.reference); err != nil {
		return j, err
	}
	config.Overlay, config.Pictures.Overscan = f.overlay.Overlay, f.overlay.overscan
	if config.Data, err = f.data.resolve(c, append(slices.Clip(inputs), f.signal.circuits.inputs()...)); err != nil {
		return j, err
	}
	return j, config.Check()
}

// produce makes the job's signal, hands it to deliver, and reports on the circuits.
// It gives up opening the inputs if ctx ends.
func (f *chainFlags) produce(ctx context.Context, c *console, j job, deliver func(*cvbsgen.Signal) error) error {
	status := &statusLog{console: c}
	j.config.Encoder.OnStatus = status.update
	var closeReference func() error
	signal, err := parallel.Abandoning(ctx, func() (_ *cvbsgen.Signal, err error) {
		closeReference, err = f.signal.circuits.openReference(c, j.config.Standard, j.config.Encoder.Genlock)
		if err != nil {
			return nil, err
		}
		signal, err := j.generate(f.programme.pattern)
		if err != nil {
			return nil, errors.Join(err, closeReference())
		}
		return signal, nil
	})
	if err != nil {
		return err
	}
	err = deliver(signal)
	if err == nil || errors.Is(err, errInterrupted) {
		status.finish()
	}
	return cmp.Or(err, closeReference())
}

func (j job) generate(pattern string) (*cvbsgen.Signal, error) {
	if len(j.inputs) == 0 {
		return cvbsgen.GeneratePattern(pattern, j.config)
	}
	return cvbsgen.GenerateFiles(j.inputs, j.config)
}
