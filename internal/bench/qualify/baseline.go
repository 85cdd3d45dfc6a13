package qualify

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// readJSON reads a file of ours, however an editor or a shell has saved it since.
func readJSON(path, what string, remedy setting.Remedy, into any, version *int, latest int) error {
	file, err := textfile.Read(path)
	if err != nil {
		return err
	}
	switch err := json.Unmarshal([]byte(file.Text()), into); {
	case *version > latest:
		return fmt.Errorf("%s has version %d, and this cvbsgen knows only %d; use a later one", path, *version, latest)
	case err != nil || *version < 1:
		return remedy.For(fmt.Errorf("%s is not %s", path, what))
	}
	return nil
}

// ReadBaseline reads the JSON report of an earlier run, which must have had the same settings.
func (s *Suite) ReadBaseline(path string) (*Report, error) {
	r := new(Report)
	if err := readJSON(path, "a report", setting.MakeBaseline, r, &r.Version, Version); err != nil {
		return nil, err
	}
	if r.Settings != s.Settings() {
		return nil, fmt.Errorf("the baseline %s is of %v, and this run of %v; make them the same",
			path, r.Settings, s.Settings())
	}
	cases, err := s.Cases()
	if err == nil && !slices.ContainsFunc(cases, func(c Case) bool { return r.find(c) != nil }) {
		err = setting.MakeBaseline.For(fmt.Errorf("the baseline %s has none of these cases", path))
	}
	return r, err
}

func (r *Report) find(c Case) *Result {
	if i := slices.IndexFunc(r.Cases, func(each Result) bool { return each.Case == c }); i >= 0 {
		return &r.Cases[i]
	}
	return nil
}

// metric is one figure of a score.
type metric struct {
	name, format string
	of           func(*Score) *float64
	// slack is the largest change for the worse that is not a fall. It is negative where lower is worse.
	slack float64
}

var metrics = []metric{
	{"luma PSNR", "%.1f dB", func(s *Score) *float64 { return &s.LumaPSNR }, -0.5},
	{"chroma PSNR", "%.1f dB", func(s *Score) *float64 { return &s.ChromaPSNR }, -0.5},
	{"SSIM", "%.3f", func(s *Score) *float64 { return &s.SSIM }, -0.01},
	{"hue error", "%.1f°", func(s *Score) *float64 { return s.HueError }, 1},
	{"saturation error", "%.1f %%", func(s *Score) *float64 { return s.SaturationError }, 2},
	{"bandwidth", "%.2f MHz", func(s *Score) *float64 {
		if s.Bandwidth == nil {
			return nil
		}
		return new(*s.Bandwidth / 1e6)
	}, -0.2},
}

// text returns a metric of a score, either of which may be missing.
func (m metric) text(s *Score) string {
	if s == nil || m.of(s) == nil {
		return "-"
	}
	return fmt.Sprintf(m.format, *m.of(s))
}

// Compare marks what has fallen since a baseline, and passes the report if nothing has.
// A clean case that the baseline lacks must pass by itself.
func (r *Report) Compare(baseline *Report) {
	for i := range r.Cases {
		now := &r.Cases[i]
		if before := baseline.find(now.Case); before != nil {
			now.Falls = falls(before, now, baseline.slackFactor(before))
		} else if now.clean() && !now.Pass {
			now.Falls = []string{"it is new, and fails: " + strings.Join(now.Faults, "; ")}
		}
	}
	r.compared = true
	r.Pass = r.Failed() == nil
}

// slackFactor returns the factor on the slack of each metric, for a case of a baseline. Version 1 resampled
// pictures with another filter, which moved the PSNR of some by up to 1.6 dB.
func (r *Report) slackFactor(c *Result) float64 {
	if s := c.Score; r.Version == 1 && s != nil && (s.ScaleX != 1 || s.ScaleY != 1) {
		return 4
	}
	return 1
}

// falls lists how a case has become worse. It ignores the scores of a dose that had already failed.
func falls(before, now *Result, slackFactor float64) (list []string) {
	switch {
	case before.Pass && !now.Pass, before.clean() && before.Score != nil && now.Score == nil:
		return []string{"it now fails: " + strings.Join(now.Faults, "; ")}
	case before.Score == nil, !before.clean() && !before.Pass:
		return nil
	}
	if now.Pictures < before.Pictures-spareFrames {
		list = append(list, fewPictures(now.Pictures, before.Pictures))
	}
	for _, m := range metrics {
		was, is := m.of(before.Score), m.of(now.Score)
		if was != nil && is != nil && (*is-*was)/m.slack > slackFactor {
			list = append(list, fmt.Sprintf("%s was %s, and is %s", m.name, m.text(before.Score), m.text(now.Score)))
		}
	}
	return list
}
