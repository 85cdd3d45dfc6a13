package caption

import (
	"regexp"
	"strconv"
)

var (
	likeWebVTT = regexp.MustCompile(`^\s*(?i:WEBVTT)`)
	// notACue matches the first line of a paragraph that is not shown.
	notACue     = regexp.MustCompile(`^(?:NOTE(?:\s|$)|STYLE$|REGION$|WEBVTT)`)
	lineSetting = regexp.MustCompile(`\sline:(\d+(?:\.\d+)?)(%?)`)
)

func (r *reader) readWebVTT() (*Track, error) {
	var cues []cue
	blocks := r.blocks()[1:] // the first is the heading
	for i, b := range blocks {
		if i+1 < len(blocks) {
			b.dropIdentifier(blocks[i+1].times.number)
		}
		b.dropNotes()
		c, settings := r.cueOf(b, webVTTMarkup)
		c.top = c.top || inUpperHalf(settings)
		cues = append(cues, c)
	}
	return r.subtitles(cues)
}

// dropIdentifier removes the name of the next cue, which stands between a blank line and its times.
func (b *block) dropIdentifier(nextTimes int) {
	if last := len(b.lines) - 1; last > 0 && b.lines[last-1].text == "" && b.lines[last].number == nextTimes-1 {
		b.lines = b.lines[:last]
	}
}

// dropNotes removes the first comment, style sheet or region that follows the text, and all after it.
func (b *block) dropNotes() {
	for i := 1; i < len(b.lines); i++ {
		if b.lines[i-1].text == "" && notACue.MatchString(b.lines[i].text) {
			b.lines = b.lines[:i]
		}
	}
}

// inUpperHalf reads the line setting, which is a percentage or a count of rows from the top.
// A negative one counts from the bottom.
func inUpperHalf(settings string) bool {
	parts := lineSetting.FindStringSubmatch(settings)
	if parts == nil {
		return false
	}
	line, _ := strconv.ParseFloat(parts[1], 64) // it is digits
	if parts[2] == "%" {
		return line < 50
	}
	return line < rows/2
}
