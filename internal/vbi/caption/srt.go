package caption

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
)

var (
	// cueTimes matches the two times, and then any settings.
	cueTimes   = regexp.MustCompile(`^` + clockTime + `\s*(?:[-–—]+ ?(?:>|&gt;)|→)\s*` + clockTime + `(\s.*)?$`)
	likeTimes  = regexp.MustCompile(`^-?\d+:\d+.*(?:->|\d:\d\d:\d.*\d:\d\d:\d)|^\S*\d\s*-->|-->\s*\d+:\d`)
	srtCounter = regexp.MustCompile(`^\d+$`)
)

// textLine is a line of the file, without the spaces around it.
type textLine struct {
	number int
	text   string
}

// block is a line of times, and the lines that follow it up to the next.
type block struct {
	times textLine
	lines []textLine
}

// blocks knows a cue by its times alone, since counters and blank lines come and go. The first
// block has no times, and holds what comes before any.
func (r *reader) blocks() []block {
	all := []block{{}}
	for number, text := range r.Lines() {
		line, last := textLine{number, strings.TrimSpace(text)}, &all[len(all)-1]
		if cueTimes.MatchString(line.text) || likeTimes.MatchString(line.text) {
			last.dropCounter()
			all = append(all, block{times: line})
		} else {
			last.lines = append(last.lines, line)
		}
	}
	return all
}

// dropCounter removes the number of the next cue.
func (b *block) dropCounter() {
	last := len(b.lines) - 1
	for last >= 0 && b.lines[last].text == "" {
		last--
	}
	if last < 0 || !srtCounter.MatchString(b.lines[last].text) {
		return
	}
	// A number that follows on from the text, with a blank line after it, is text too.
	if last == len(b.lines)-1 || last > 0 && b.lines[last-1].text == "" {
		b.lines = b.lines[:last]
	}
}

// cueOf returns a cue with the settings that follow its times. It has no text if they cannot be read.
func (r *reader) cueOf(b block, m markup) (c cue, settings string) {
	times := cueTimes.FindStringSubmatch(b.times.text)
	if times == nil {
		r.Flawf(b.times.number, "%.40q is not times like 00:01:02,500 --> 00:01:04,000; the subtitle is left out",
			b.times.text)
		return c, ""
	}
	c = cue{line: b.times.number, from: frameAt(times[1:]), to: frameAt(times[5:])}
	for _, line := range b.lines {
		r.addText(&c, line, m)
	}
	return c, times[9]
}

func (r *reader) readSRT() (*Track, error) {
	blocks := r.blocks()
	for _, line := range blocks[0].lines {
		if line.text != "" && !srtCounter.MatchString(line.text) {
			r.Flawf(line.number, "%.40q comes before any times; it is left out", line.text)
		}
	}
	var cues []cue
	for _, b := range blocks[1:] {
		c, _ := r.cueOf(b, srtMarkup)
		cues = append(cues, c)
	}
	return r.subtitles(cues)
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
	w.screen.receive(p)
	if p == Idle {
		return
	}
	text := w.screen.text()
	swapped := p.code() == endOfCaption && text != w.shown
	if swapped || w.shown == "" || !strings.HasPrefix(text, w.shown) {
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
