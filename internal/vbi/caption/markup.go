package caption

import (
	"html"
	"regexp"
	"strings"
)

// These stand in the text of a cue for a change of style.
const italicOn, italicOff = '\x01', '\x02'

// markup matches what is not text in a kind of file.
type markup = *regexp.Regexp

const (
	// Converters leave each kind's markup in the others, so these are known everywhere.
	htmlTags   = `(?i:</?(?:` + tagNames + `)(?:[\s.][^<>]*)?/?>)|<\d+:[\d:.]+>`
	tagNames   = `[ibuscvp]|br|em|strong|font|span|div|lang|ruby|bold|italic|underline`
	rubyText   = `(?i:<rt>.*?(?:</rt>|</ruby>|$))` // a reading aid above the line
	ssaEscapes = `\\[Nnh]`
	ssaTags    = `\{\\[^{}]*\}`
)

var (
	// SRT has no escapes, so <sighs> and {sic} are text.
	srtMarkup    = regexp.MustCompile(rubyText + `|` + htmlTags + `|` + ssaEscapes + `|` + ssaTags + `|\{[yY]:\w+\}`)
	webVTTMarkup = regexp.MustCompile(rubyText + `|</?\w[^<>]*>|` + ssaEscapes + `|` + ssaTags)
	// In SSA all within braces is a tag or a comment, and what follows \p1 is a drawing.
	ssaMarkup = regexp.MustCompile(`\{[^{}]*\\p[1-9][^{}]*\}[^{]*|\{[^{}]*\}|` + htmlTags + `|` + ssaEscapes)

	lineBreak    = regexp.MustCompile(`^(?:(?i:</?br\b|</p>)|\\[Nn])`)
	startsItalic = regexp.MustCompile(`(?i)^<(?:i|em|italic)\b|\\i1|^\{y:i`)
	endsItalic   = regexp.MustCompile(`(?i)^</(?:i|em|italic)\b|\\i0?[\\}]|\\r`)
	// placement is \an with the keys of a number pad, or the older \a.
	placement = regexp.MustCompile(`(?i)\\an?\d+`)
	atTop     = regexp.MustCompile(`(?i)^\\(?:an[789]|a[567])$`)
	entity    = regexp.MustCompile(`&(?:amp;)?#?\w+;`)
	// windowsPath matches up to a backslash that is no escape, as in C:\new.
	windowsPath = regexp.MustCompile(`\b[A-Z]:(?:\\\w+)*$`)
)

// addText adds a line of the file to a cue. It keeps italics, line breaks and a position at the top,
// and drops other markup.
func (r *reader) addText(c *cue, line textLine, m markup) {
	for _, char := range line.text {
		r.NoteLegacy(line.number, char)
	}
	var out strings.Builder
	addPlain := func(text string) {
		out.WriteString(r.carried(line.number, entity.ReplaceAllStringFunc(text, unescape)))
	}
	at := 0
	for _, span := range m.FindAllStringIndex(line.text, -1) {
		const longestPath = 260
		tag, before := line.text[span[0]:span[1]], line.text[max(at, span[0]-longestPath):span[0]]
		if (tag == `\n` || tag == `\h`) && windowsPath.MatchString(before) {
			continue
		}
		addPlain(line.text[at:span[0]])
		out.WriteString(effect(tag))
		if position := placement.FindString(tag); position != "" {
			c.top = atTop.MatchString(position)
		}
		at = span[1]
	}
	addPlain(line.text[at:])
	c.text = append(c.text, strings.Split(out.String(), "\n")...)
}

// unescape also reads an entity that has been escaped twice, such as &amp;nbsp;.
func unescape(entity string) string { return html.UnescapeString(html.UnescapeString(entity)) }

// effect returns what stands in the text for a piece of markup.
func effect(tag string) string {
	switch {
	case lineBreak.MatchString(tag):
		return "\n"
	case tag == `\h`:
		return " "
	case startsItalic.MatchString(tag):
		return string(italicOn)
	case endsItalic.MatchString(tag):
		return string(italicOff)
	}
	return ""
}
