package caption

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// cue is one subtitle.
type cue struct {
	line     int   // of the file
	from, to int64 // frames
	text     []string
}

const srtTime = `(?:(\d{1,3}):)?([0-5]?\d):([0-5]?\d)(?:[,.](\d{1,9}))?`

var (
	srtTimes   = regexp.MustCompile(`^` + srtTime + `\s*-+>\s*` + srtTime + `(?:\s+\S+:\S+)*$`)
	likeTimes  = regexp.MustCompile(`^\d+:\d+.*(?:>|\d:\d\d:\d.*\d:\d\d:\d)|^\S*\d\s*-->`)
	srtCounter = regexp.MustCompile(`^\d+$`)
)

// frameAt returns the frame that begins nearest to hours, minutes, seconds and decimals.
func frameAt(parts []string) int64 {
	var seconds float64
	for _, part := range []string{parts[0], parts[1], parts[2] + "." + parts[3]} {
		x, _ := strconv.ParseFloat(part, 64) // digits, or nothing for 0
		seconds = 60*seconds + x
	}
	return int64(math.Round(seconds * float64(frameRate.Hertz())))
}

// readSRT knows a cue by its times alone, since counters and blank lines come and go.
func (r *reader) readSRT() (*Track, error) {
	cues := []cue{{}} // the first gathers what comes before any times
	for number, line := range r.Lines() {
		line, last := strings.TrimSpace(line), &cues[len(cues)-1]
		switch times := srtTimes.FindStringSubmatch(line); {
		case times != nil:
			if n := len(last.text) - 1; n >= 0 && srtCounter.MatchString(last.text[n]) {
				last.text = last.text[:n]
			}
			c := cue{line: number, from: frameAt(times[1:]), to: frameAt(times[5:])}
			if c.to < c.from {
				return nil, r.Errorf(number, "the subtitle ends before it begins; mend its times")
			}
			cues = append(cues, c)
		case likeTimes.MatchString(line):
			return nil, r.Errorf(number, "%.40q cannot be read as times; write them like 00:01:02,500 --> 00:01:04,000", line)
		case line == "":
		case len(cues) == 1 && !srtCounter.MatchString(line):
			return nil, r.Errorf(number, "%.40q begins neither SCC nor SRT; give one of those", line)
		default:
			last.text = append(last.text, r.carried(number, line))
		}
	}
	if cues = cues[1:]; len(cues) == 0 {
		return nil, fmt.Errorf("%s holds no subtitles; give a file with some", r.Name)
	}
	slices.SortStableFunc(cues, func(a, b cue) int { return cmp.Compare(a.from, b.from) })
	return r.popOn(cues)
}

type srtWriter struct {
	out    io.Writer
	screen screen
	shown  string
	since  int64
	count  int
}

// NewSRTWriter returns a writer of what a decoder shows of channel CC1.
func NewSRTWriter(out io.Writer) Writer { return &srtWriter{out: out} }

// Write begins a subtitle when the screen changes, unless text has only been added to it.
func (w *srtWriter) Write(frame int64, p Pair) {
	if w.screen.take(p); p == Idle {
		return
	}
	text := w.screen.text()
	if swapped := p.code() == endOfCaption && text != w.shown; swapped || w.shown == "" || !strings.HasPrefix(text, w.shown) {
		w.Finish(frame)
	}
	w.shown = text
}

func (w *srtWriter) Finish(frame int64) {
	if w.shown != "" {
		w.count++
		_, _ = fmt.Fprintf(w.out, "%d\n%s --> %s\n%s\n\n", w.count, srtTimeOf(w.since), srtTimeOf(frame), w.shown)
	}
	w.since = frame
}

func srtTimeOf(frame int64) string {
	ms := int64(math.Round(1000 * float64(frame) / float64(frameRate.Hertz())))
	return fmt.Sprintf("%02d:%02d:%02d,%03d", ms/3600_000, ms/60_000%60, ms/1000%60, ms%1000)
}
