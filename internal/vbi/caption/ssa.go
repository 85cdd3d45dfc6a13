package caption

import (
	"regexp"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

var (
	likeSSA     = regexp.MustCompile(`(?im)^\s*(?:\[Script Info\]\s*$|\[Events\]\s*(?:Format|Dialogue):)`)
	ssaTime     = regexp.MustCompile(`^` + clockTime + `$`)
	unseenEvent = regexp.MustCompile(`^(?:;|!|comment|picture|sound|movie|command)`)
)

// usualFormat names the fields of an event, in a file that does not.
const usualFormat = "Layer,Start,End,Style,Name,MarginL,MarginR,MarginV,Effect,Text"

// readSSA reads SubStation Alpha, and its successor ASS.
func (r *reader) readSSA() (*Track, error) {
	var cues []cue
	styles := map[string]string{} // by name, as the tags that have the same effect
	section, format := "", usualFormat
	for number, line := range r.Lines() {
		line = strings.TrimSpace(line)
		key, value, _ := strings.Cut(line, ":")
		switch key = strings.ToLower(strings.TrimSpace(key)); {
		case strings.HasPrefix(key, "["):
			section, format = key, usualFormat
		case key == "format":
			format = value
		case key == "style":
			style := ssaFields(format, value)
			styles[style["name"]] = styleTags(style, section)
		case key == "dialogue":
			cues = append(cues, r.dialogue(textLine{number, line}, ssaFields(format, value), styles))
		case section == "[events]" && !textfile.Blank(line) && !unseenEvent.MatchString(key):
			r.Flawf(number, "%.40q does not begin with Dialogue; it is left out", line)
		}
	}
	return r.subtitles(cues)
}

// styleTags keeps the italics and the alignment of a style. The older section numbers the places as \a does.
func styleTags(style map[string]string, section string) string {
	tags := `{\an` + style["alignment"] + `}`
	if section == "[v4 styles]" {
		tags = `{\a` + style["alignment"] + `}`
	}
	if italic := style["italic"]; italic != "" && italic != "0" {
		tags += `{\i1}`
	}
	return tags
}

// dialogue returns the cue of an event. It has no text if the times cannot be read.
func (r *reader) dialogue(line textLine, event, styles map[string]string) (c cue) {
	from, to := ssaTime.FindStringSubmatch(event["start"]), ssaTime.FindStringSubmatch(event["end"])
	if from == nil || to == nil {
		r.Flawf(line.number, "%.40q has no times like 0:01:02.50; the subtitle is left out", line.text)
		return c
	}
	c = cue{line: line.number, from: frameAt(from[1:]), to: frameAt(to[1:])}
	line.text = styles[strings.TrimPrefix(event["style"], "*")] + event["text"]
	r.addText(&c, line, ssaMarkup)
	return c
}

// ssaFields returns the values of a line by their names, in lower case. The last may have commas.
func ssaFields(format, values string) map[string]string {
	names, fields := strings.Split(strings.ToLower(format), ","), map[string]string{}
	for i, value := range strings.SplitN(values, ",", len(names)) {
		fields[strings.TrimSpace(names[i])] = strings.TrimSpace(value)
	}
	return fields
}
