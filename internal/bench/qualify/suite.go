// Package qualify scores a decoder: it gives it signals whose true pictures are known,
// and compares its output with them.
package qualify

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Version is the version of reports. It rises when a score would change. Version 1 undid neither slant nor a
// shift between the fields, and always scored the second half of the pictures.
const Version = 2

// suiteVersion is the version of exported suites. It rises when a signal or a true picture would change.
const suiteVersion = 1

// The range of a case's length, in frames. Its time stamps allow no more.
const (
	FewestFrames = 4
	MostFrames   = 100
)

// Suite says how to make the signals.
type Suite struct {
	// Signal has its standard, rate, frames and seed set, and Output its format, type and levels.
	Signal cvbsgen.Config
	Output container.Output
	// Only names the tests to run; nil is all of them.
	Only []string
}

// Settings is what two runs must share for their scores to be comparable.
type Settings struct {
	Standard  string        `json:"standard"`
	Rate      standard.Rate `json:"rate"`
	Container string        `json:"container"`
	Type      string        `json:"type"`
	Levels    string        `json:"levels"`
	YC        bool          `json:"yc"`
	Frames    int64         `json:"frames"`
	Seed      uint64        `json:"seed"`
}

func (s Settings) String() string {
	text := fmt.Sprintf("%s at %v, %s %s %s, %d frames, seed %d",
		s.Standard, s.Rate.Hertz(), s.Container, s.Type, s.Levels, s.Frames, s.Seed)
	if s.YC {
		text += ", Y/C"
	}
	return text
}

// Settings returns the suite's settings.
func (s *Suite) Settings() Settings {
	c, o := &s.Signal, &s.Output
	return Settings{
		Standard: c.Standard.Name, Rate: c.Rate, YC: c.Encoder.SeparateYC, Frames: c.Frames, Seed: c.Seed,
		Container: o.Format.Name, Type: o.Type.String(), Levels: string(o.Metadata.Levels),
	}
}

// Check reports settings that make no signal.
func (s *Suite) Check() error {
	if s.Output.Format == container.TBC {
		if _, err := chain.SampleDelayOfTBC(s.Signal.Standard, s.Signal.Rate); err != nil {
			return err
		}
	}
	return s.Signal.Check()
}

// Case is one signal.
type Case struct {
	Name string `json:"name"`
	// Test is the name of a clean case, or else the impairment of which this is a dose.
	Test string `json:"test"`
	// Scene is the picture that it shows.
	Scene string `json:"scene"`
	// Impairment is as in [cvbsgen.Config], or empty in a clean case.
	Impairment string `json:"impairment,omitempty"`
	// Machine, if it is set, takes the place of the suite's standard.
	Machine string `json:"machine,omitempty"`
}

// clean reports whether the case is one that every decoder should pass.
func (c Case) clean() bool { return c.Impairment == "" && c.Machine == "" }

// Dose returns the value of the impairment, or all of it where there is none.
func (c Case) Dose() string { return c.Impairment[strings.LastIndex(c.Impairment, "=")+1:] }

// doseSeries is rising doses of an impairment. The prefix goes before each dose.
type doseSeries struct{ test, prefix, doses string }

func doses(kind, list string) doseSeries { return doseSeries{kind, kind + "=", list} }

func preset(name string) doseSeries { return doseSeries{name, "", name} }

var allSeries = []doseSeries{
	doses("noise", "40dB 32dB 26dB 20dB 14dB"),
	doses("hum", "30mV 100mV 300mV 600mV"),
	doses("echo", "5% 15% 30% 60%"),
	doses("bandwidth", "5MHz 4MHz 3MHz 2MHz"),
	doses("tilt", "2% 5% 10% 20%"),
	doses("gain", "-3dB -6dB -12dB -24dB"),
	doses("offset", "-50mV -100mV -300mV -600mV"),
	doses("clip", "700mV 600mV 500mV 400mV"),
	doses("bits", "6 5 4 3 2"),
	doses("chroma-gain", "-3dB -6dB -12dB -20dB"),
	doses("chroma-phase", "5deg 10deg 20deg 40deg 60deg"),
	doses("chroma-delay", "100ns 300ns 1us 2us"),
	doses("chroma-bandwidth", "1MHz 500kHz 250kHz"),
	doses("luma-bandwidth", "3MHz 2MHz 1MHz 500kHz"),
	doses("diff-gain", "-10% -20% -40% -80%"),
	doses("diff-phase", "10deg 20deg 40deg 60deg 90deg"),
	doses("sch", "20deg 45deg 90deg 180deg"),
	doses("burst-level", "90% 70% 50% 0%"),
	doses("missing-burst", "1% 10% 30% 70%"),
	doses("line-rate", "20ppm 200ppm 1000ppm 5000ppm 30000ppm"),
	doses("jitter", "5ns 20ns 50ns 200ns 500ns"),
	doses("wow", "0.01% 0.05% 0.2% 1%"),
	doses("head-switch", "0.5us 2us 5us 15us"),
	{"colour-under", "colour-under,wow=", "0.01% 0.05% 0.2% 1%"},
	doses("sync-level", "80% 50% 25% 10%"),
	doses("missing-sync", "1% 10% 30% 70%"),
	doses("cut", "70ms"),
	doses("dropouts", "20/s 200/s 1000/s 5000/s"),
	doses("pause", "70ms"),
	doses("search", "3x 5x 9x"),
	doses("interlace-change", "70ms"),
	preset("laserdisc"), preset("long-cable"), preset("vhs"), preset("weak-antenna"),
}

// Tests returns the names of all the tests.
func Tests() (names []string) {
	for _, s := range scenes {
		names = append(names, s.name)
	}
	for _, l := range allSeries {
		names = append(names, l.test)
	}
	return append(names, machinesTest)
}

// Cases returns the clean cases, and then every dose and machine that the standard and the rate admit.
// The doses never come without the clean case that they are compared with.
func (s *Suite) Cases() ([]Case, error) {
	if s.Signal.Standard.Raster.Narrowband() {
		return nil, fmt.Errorf("%s has too few lines to be scored; choose a standard of 240 lines or more",
			s.Signal.Standard.Name)
	}
	wanted := func(test string) bool { return s.Only == nil || slices.Contains(s.Only, test) }
	var clean, dosed []Case
	for _, l := range allSeries {
		for i, dose := range strings.Fields(l.doses) {
			c := Case{Name: fmt.Sprintf("%s-%d", l.test, i+1), Test: l.test, Scene: card, Impairment: l.prefix + dose}
			if err := s.config(c).Check(); err == nil && wanted(l.test) {
				dosed = append(dosed, c)
			} else if err != nil && s.Only != nil && wanted(l.test) && i == 0 {
				return nil, err
			}
		}
	}
	for _, each := range scenes {
		if wanted(each.name) || each.name == card && dosed != nil {
			clean = append(clean, Case{Name: each.name, Test: each.name, Scene: each.name})
		}
	}
	if !wanted(machinesTest) {
		return append(clean, dosed...), nil
	}
	machines, err := s.machineCases()
	return slices.Concat(clean, dosed, machines), err
}

func (s *Suite) config(c Case) cvbsgen.Config {
	config := s.Signal
	config.Encoder.Jobs = 1 // it is the cases that run side by side
	config.Standard, config.Frames = s.standardOf(c)
	if c.Impairment != "" {
		config.Impairments = []string{c.Impairment}
	}
	return config
}

// write makes the signal of a case, and returns the path of its samples.
func (s *Suite) write(ctx context.Context, c Case, scene *renderer, stem string) (path string, err error) {
	signal, err := cvbsgen.Generate(scene.source(), s.config(c))
	if err != nil {
		return "", err
	}
	settings := s.Settings()
	format := cvbsgen.Format{Container: settings.Container, Type: settings.Type, Levels: settings.Levels}
	path = stem + s.Output.Format.Extension()
	return path, signal.WriteFile(ctx, path, format)
}
