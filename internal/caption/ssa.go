package caption

import (
	"regexp"
	"strings"
)

var (
	likeSSA = regexp.MustCompile(`(?im)^\s*(?:\[Script Info\]|\[Events\])\s*$`)
	ssaTime = regexp.MustCompile(`^` + clockTime + `$`)
)

// usualFormat names the fields of an event, in a file that does not.
const usualFormat = "Layer,Start,End,Style,Name,MarginL,MarginR,MarginV,Effect,Text"

// readSSA reads SubStation Alpha, and its successor ASS. Of a style it keeps italics and the alignment.
func (r *reader) readSSA() (*Track, error) {
	var cues []cue
	styles := map[string]string{} // as the tags that have the same effect
	format, alignment := usualFormat, `\an`
	for number, line := range r.Lines() {
		key, value, _ := strings.Cut(strings.TrimSpace(line), ":")
		switch strings.ToLower(key) {
		case "[v4 styles]":
			alignment = `\a`
		case "[events]":
			format = usualFormat
		case "format":
			format = value
		case "style":
			style := ssaFields(format, value)
			tags := "{" + alignment + style["alignment"] + "}"
			if italic := style["italic"]; italic != "" && italic != "0" {
				tags += `{\i1}`
			}
			styles[style["name"]] = tags
		case "dialogue":
			event := ssaFields(format, value)
			from, to := ssaTime.FindStringSubmatch(event["start"]), ssaTime.FindStringSubmatch(event["end"])
			if from == nil || to == nil {
				r.Flawf(number, "%.40q has no times like 0:01:02.50; the subtitle is left out", line)
				continue
			}
			c := cue{line: number, from: frameAt(from[1:]), to: frameAt(to[1:])}
			r.addText(&c, textLine{number, styles[strings.TrimPrefix(event["style"], "*")] + event["text"]}, ssaMarkup)
			cues = append(cues, c)
		}
	}
	return r.subtitles(cues)
}

// ssaFields returns the values of a line by their names, in lower case. The last may have commas.
func ssaFields(format, values string) map[string]string {
	names, fields := strings.Split(strings.ToLower(format), ","), map[string]string{}
	for i, value := range strings.SplitN(values, ",", len(names)) {
		fields[strings.TrimSpace(names[i])] = strings.TrimSpace(value)
	}
	return fields
}
