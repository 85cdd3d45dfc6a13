package monitor

import (
	"math"
	"path/filepath"

	"github.com/cvbsgen/cvbsgen/internal/chain/impair"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

// setup is what the page builds its controls from. It has either a file or the generator's choices.
type setup struct {
	File   string `json:"file,omitempty"`
	Frames int64  `json:"frames,omitempty"`

	Settings    Settings         `json:"settings"`
	Standards   []standardChoice `json:"standards"`
	Patterns    []choice         `json:"patterns"`
	Impairments []choice         `json:"impairments"`
	Presets     []choice         `json:"presets"`
}

type choice struct {
	Name    string `json:"name"`
	Summary string `json:"summary"`
	Group   string `json:"group,omitempty"`
	// Value is an example of an impairment's value, or the name of a pattern's argument.
	Value string `json:"value,omitempty"`
}

type standardChoice struct {
	choice
	VITS    bool `json:"vits"`
	Crystal bool `json:"crystal"`
	// Lacks lists the impairments that do not apply.
	Lacks []string `json:"lacks"`
}

func (s *Server) setup() setup {
	if s.file != nil {
		frames := int64(math.Floor(float64(s.file.duration/s.period) + 0.01))
		return setup{File: filepath.Base(s.file.path), Frames: frames}
	}
	all := setup{Settings: s.initial}
	for _, std := range append(standard.All(), standard.Machines()...) {
		c := standardChoice{
			choice:  choice{Name: std.Name, Summary: std.Summary},
			Crystal: len(std.Subcarriers()) > 0,
			Lacks:   []string{},
		}
		_, c.VITS = vits.For(std)
		for _, k := range impair.Kinds {
			if !k.Suits(std) {
				c.Lacks = append(c.Lacks, k.Name)
			}
		}
		all.Standards = append(all.Standards, c)
	}
	for _, p := range pattern.All() {
		all.Patterns = append(all.Patterns, choice{Name: p.Name, Summary: p.Summary, Value: p.Argument})
	}
	for _, k := range impair.Kinds {
		all.Impairments = append(all.Impairments, choice{k.Name, k.Summary, k.Group, k.Example})
	}
	for _, p := range impair.Presets {
		all.Presets = append(all.Presets, choice{Name: p.Name, Summary: p.Summary})
	}
	return all
}
