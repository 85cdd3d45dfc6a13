package caption

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// cue is one subtitle, from any kind of file.
type cue struct {
	line     int   // of the file
	from, to int64 // frames
	top      bool
	// text is lines in the characters that captions have, with italicOn and italicOff.
	text []string
	rows []row
}

// second is the nearest whole number of frames.
const second = 30

// clockTime matches hours, minutes, seconds and decimals, of which the first and last may be missing.
const clockTime = `(?:(\d{1,4}):)?(\d{1,3}):([0-5]?\d)([,.] ?\d{1,9}|:\d{3})?`

// frameAt returns the frame that begins nearest to the four parts of a clockTime.
func frameAt(parts []string) int64 {
	var seconds float64
	for _, part := range []string{parts[0], parts[1], parts[2] + "." + strings.TrimLeft(parts[3], ",.: ")} {
		x, _ := strconv.ParseFloat(part, 64) // digits, or nothing for 0
		seconds = 60*seconds + x
	}
	return int64(math.Round(seconds * float64(frameRate.Hertz())))
}

// subtitles returns the track that shows the cues, in whatever order they come.
func (r *reader) subtitles(cues []cue) (*Track, error) {
	for i := range cues {
		cues[i].rows = layOut(cues[i].text)
	}
	cues = slices.DeleteFunc(cues, func(c cue) bool { return len(c.rows) == 0 })
	if len(cues) == 0 {
		return nil, r.unusable()
	}
	if r.lost > columns && 10*r.lost > 9*r.letters {
		return nil, fmt.Errorf("%s is in a script that captions cannot carry; give subtitles in Latin letters", r.Name)
	}
	slices.SortStableFunc(cues, func(a, b cue) int { return cmp.Compare(a.from, b.from) })
	r.mendEnds(cues)
	return r.popOn(displays(withoutEchoes(cues))), nil
}

// unusable returns the error for a file of which nothing can be sent.
func (r *reader) unusable() error {
	if flaw := r.Flaws.First(); flaw != nil {
		return fmt.Errorf("%s holds no captions that can be read; give SCC, SRT, WebVTT or SSA.\n%w", r.Name, flaw)
	}
	return fmt.Errorf("%s holds no captions; give a file with some", r.Name)
}

// mendEnds gives time for reading to a cue that ends before it begins.
func (r *reader) mendEnds(cues []cue) {
	const usualLength = 3 * second
	for i := range cues {
		c := &cues[i]
		if c.to >= c.from {
			continue
		}
		c.to = c.from + usualLength
		if i+1 < len(cues) && cues[i+1].from > c.from {
			c.to = min(c.to, cues[i+1].from)
		}
		r.Flawf(c.line, "the subtitle ends before it begins; it is shown for %.1f s", inSeconds(c.to-c.from))
	}
}

func inSeconds(frames int64) float64 { return float64(frames) * float64(frameRate.Period()) }

// withoutEchoes drops a cue that repeats part of the one before for only a frame. Files of rolling
// text have one between every two lines, and loading it would make the next late.
func withoutEchoes(cues []cue) (kept []cue) {
	for i, c := range cues {
		if i == 0 || c.to-c.from > 1 || !strings.Contains(cues[i-1].words(), c.words()) {
			kept = append(kept, c)
		}
	}
	return kept
}

func (c cue) words() string {
	var words []string
	for _, t := range slices.Concat(c.rows...) {
		words = append(words, string(t.text))
	}
	return strings.Join(words, " ")
}

// display is what the screen shows for a time.
type display struct {
	from, to int64 // frames
	cues     []cue
}

// line returns where the file has the latest cue.
func (d display) line() int { return d.cues[len(d.cues)-1].line }

// displays shows together the cues that overlap. Each change costs a whole load, so a cue with
// less than a second left does not outlast the change.
func displays(cues []cue) (all []display) {
	var shown []cue
	for now := int64(0); len(cues) > 0 || len(shown) > 0; {
		if len(shown) == 0 {
			now = cues[0].from
		}
		for len(cues) > 0 && cues[0].from <= now {
			c := cues[0]
			shown, cues = join(shown, c), cues[1:]
			if c.to == now { // it is shorter than a frame, and the next follows it
				break
			}
		}
		end := firstEnd(shown, now)
		if len(cues) > 0 {
			end = min(end, cues[0].from)
		}
		all, now = append(all, display{now, end, slices.Clone(shown)}), end
		shown = slices.DeleteFunc(shown, func(c cue) bool { return c.to-now < second })
	}
	return all
}

// firstEnd returns when the first cue ends. One that is over at once stays for up to a second, with the others.
func firstEnd(shown []cue, now int64) int64 {
	byEnd := func(a, b cue) int { return cmp.Compare(a.to, b.to) }
	return max(slices.MinFunc(shown, byEnd).to, min(now+second, slices.MaxFunc(shown, byEnd).to))
}

// join adds a cue to those shown. One with the same words, as in the layers of SSA, is only prolonged.
func join(shown []cue, c cue) []cue {
	words := c.words()
	if i := slices.IndexFunc(shown, func(other cue) bool { return other.words() == words }); i >= 0 {
		shown[i].to = max(shown[i].to, c.to)
		return shown
	}
	// One more than can be shown is kept, so that the loss is noticed.
	return append(shown[max(len(shown)-rows, 0):], c)
}
