// Package pattern holds the test patterns.
//
// All but the test card are defined in time and level, and are evaluated at
// each sample's own instant: they implement [picture.Waveform].
package pattern

import (
	"fmt"
	"strings"

	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Info describes a pattern.
type Info struct {
	Name string
	// Argument names what may follow the name after a colon; it is empty if
	// nothing may.
	Argument string
	Summary  string
}

type entry struct {
	Info
	build func(b bench, argument string) (picture.Source, error)
}

// fixed makes the entry of a pattern that takes no argument.
func fixed(name, summary string, build func(bench) picture.Source) entry {
	return entry{Info{name, "", summary}, func(b bench, _ string) (picture.Source, error) { return build(b), nil }}
}

var table = []entry{
	fixed("bars", "colour bars, 100/0/75/0", func(b bench) picture.Source { return b.bars(0.75) }),
	fixed("bars100", "colour bars, 100/0/100/0", func(b bench) picture.Source { return b.bars(1) }),
	fixed("smpte", "SMPTE bars with reverse blue bars, -I, +Q and PLUGE", bench.smpte),
	fixed("pluge", "patches just above and below black, for setting brightness", bench.pluge),
	fixed("black", "black: sync and burst only", func(b bench) picture.Source { return b.flat(grey(0)) }),
	fixed("white", "peak white", func(b bench) picture.Source { return b.flat(grey(1)) }),
	{Info{"flat", "COLOUR", "one colour: a name, #ff8000, 75,0,0 or 50%"}, bench.flatNamed},
	fixed("ramp", "a linear rise from black to white", bench.ramp),
	fixed("staircase", "five equal steps from black to white",
		func(b bench) picture.Source { return b.staircase(false) }),
	fixed("mod-staircase", "the staircase with subcarrier on it",
		func(b bench) picture.Source { return b.staircase(true) }),
	fixed("multiburst", "a reference step and packets of sine wave", bench.multiburst),
	fixed("sweep", "a line sweep, with a marker at every megahertz (narrowband: 2 kHz)", bench.sweep),
	fixed("pulse-bar", "a white bar, a 2T pulse and a modulated 20T or 12.5T pulse", bench.pulseBar),
	fixed("crosshatch", "a white grid of squares, for geometry and convergence", bench.crosshatch),
	fixed("dots", "white dots where the grid's lines cross, for convergence and focus", bench.dots),
	fixed("safe-area", "the safe areas and the centre, for size and position", bench.safeArea),
	fixed("checkerboard", "black and white squares, for regulation and contrast", bench.checkerboard),
	fixed("scroll", "a grid that moves steadily, for linearity and lag", bench.scroll),
	fixed("zoneplate", "a moving circular zone plate", bench.zonePlate),
	{Info{"bounce", "TIME", "black and white in turn, each for TIME (500ms)"}, bench.bounce},
	{Info{"testcard", "TEXT", "circle, grid, bars, gratings, your text, time code and motion"}, bench.testCard},
}

// All describes every pattern.
func All() []Info {
	infos := make([]Info, len(table))
	for i, e := range table {
		infos[i] = e.Info
	}
	return infos
}

// New returns a pattern for a standard. spec is a name in any letter case,
// with an argument after a colon for those that take one: "bars",
// "flat:orange", "testcard:Studio 2". A pattern never ends.
func New(spec string, std standard.Standard) (picture.Source, error) { return NewInFont(spec, std, "") }

// NewInFont is New with the path of a TrueType or OpenType font, for any lettering.
func NewInFont(spec string, std standard.Standard, font string) (picture.Source, error) {
	if err := std.Validate(); err != nil {
		return nil, err
	}
	name, argument, hasArgument := strings.Cut(spec, ":")
	for _, e := range table {
		if !strings.EqualFold(e.Name, name) {
			continue
		}
		if hasArgument && e.Argument == "" {
			return nil, fmt.Errorf("the pattern %s takes no argument; leave out %q", e.Name, ":"+argument)
		}
		b := newBench(std)
		b.fontPath = font
		return e.build(b, argument)
	}
	return nil, fmt.Errorf("there is no pattern %q; pattern.All lists them", name)
}
