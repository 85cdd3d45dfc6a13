package qualify

import (
	"fmt"
	"slices"
)

// Report is the outcome of a run, and in JSON the baseline of a later one.
type Report struct {
	Version  int      `json:"version"`
	Decoder  string   `json:"decoder"`
	Settings Settings `json:"settings"`
	// Pass is set if nothing has fallen against the baseline or, without one, if every clean case passed.
	Pass        bool        `json:"pass"`
	Impairments []Tolerance `json:"impairments"`
	Machines    []Machine   `json:"machines,omitempty"`
	Cases       []Result    `json:"cases"`

	compared bool
}

// Result is the outcome of a case.
type Result struct {
	Case
	Pass   bool     `json:"pass"`
	Faults []string `json:"faults"`
	// Falls lists how it is worse than in the baseline.
	Falls []string `json:"falls,omitempty"`
	// Score is nil if there was no picture to score.
	Score    *Score  `json:"score"`
	Pictures int     `json:"pictures"`
	Seconds  float64 `json:"seconds"`
	Messages string  `json:"messages"`

	figures []figure
}

// Tolerance is how much of an impairment a decoder tolerates.
type Tolerance struct {
	Name string `json:"name"`
	// FailsAt is the lowest dose that fails, and Survives the one before. Either may be empty.
	Survives string   `json:"survives"`
	FailsAt  string   `json:"fails_at"`
	Faults   []string `json:"faults"`
}

// spareFrames is how many pictures a decoder may lose in locking, and a dose may cost, as a cut must.
const spareFrames = 2

func fewPictures(have, want int) string { return fmt.Sprintf("it gave %d of %d pictures", have, want) }

func newReport(settings Settings, decoder string, results []Result) *Report {
	r := &Report{
		Version: Version, Decoder: decoder, Settings: settings, Pass: true, Impairments: []Tolerance{}, Cases: results,
	}
	var undisturbed int
	for i := range results {
		c := &results[i]
		if c.Name == card {
			undisturbed = c.Pictures
		}
		allowedLoss := spareFrames * max(undisturbed/int(settings.Frames), 1)
		if c.Impairment != "" && c.Score != nil && c.Pictures < undisturbed-allowedLoss {
			c.Faults = append(c.Faults, fewPictures(c.Pictures, undisturbed))
		}
		c.Pass = len(c.Faults) == 0
		switch {
		case c.clean():
			r.Pass = r.Pass && c.Pass
		case c.Machine != "":
			r.addMachine(c)
		default:
			r.addDose(c)
		}
	}
	return r
}

func (r *Report) addDose(c *Result) {
	if n := len(r.Impairments); n == 0 || r.Impairments[n-1].Name != c.Test {
		r.Impairments = append(r.Impairments, Tolerance{Name: c.Test, Faults: []string{}})
	}
	switch t := &r.Impairments[len(r.Impairments)-1]; {
	case t.FailsAt != "":
	case c.Pass:
		t.Survives = c.Dose()
	default:
		t.FailsAt, t.Faults = c.Dose(), c.Faults
	}
}

// casesOf returns the cases of a test.
func (r *Report) casesOf(test string) []Result {
	return slices.DeleteFunc(slices.Clone(r.Cases), func(c Result) bool { return c.Test != test })
}

// Clean returns the cases that have neither an impairment nor a machine.
func (r *Report) Clean() []Result {
	return slices.DeleteFunc(slices.Clone(r.Cases), func(c Result) bool { return !c.clean() })
}

// failures returns the faults or falls of a case that keep the report from passing.
func (r *Report) failures(c Result) []string {
	if r.compared || !c.clean() {
		return c.Falls
	}
	return c.Faults
}

// Failed returns the names of the cases that keep the report from passing.
func (r *Report) Failed() (names []string) {
	for _, c := range r.Cases {
		if len(r.failures(c)) > 0 {
			names = append(names, c.Name)
		}
	}
	return names
}
