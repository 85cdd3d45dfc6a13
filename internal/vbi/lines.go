package vbi

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// room is the lines that a service may use, and those that it takes unless told.
// Without usual ones it takes all that are free.
type room struct {
	allowed standard.Lines
	usual   []int
}

// carriage is what a raster has room for.
type carriage struct {
	vitc                    *vitcFormat
	captions, wss, teletext *room
}

func only(line int) *room { return &room{standard.Lines{{First: line, Last: line}}, []int{line}} }

// carriages is keyed by the lines of a frame.
var carriages = map[int]carriage{
	625: {
		vitc: &vitcFormat{
			start: 11.6 * us, high: 550 * standard.Millivolt, fieldBit: 75,
			room: room{standard.Lines{{First: 6, Last: 22}, {First: 319, Last: 335}}, []int{19, 21}},
		},
		wss:      only(23),
		teletext: &room{allowed: standard.Lines{{First: 7, Last: 22}, {First: 320, Last: 335}}},
	},
	525: {
		vitc: &vitcFormat{
			start: 10.85 * us, high: 80 * standard.IRE, fieldBit: 35,
			room: room{standard.Lines{{First: 10, Last: 20}, {First: 273, Last: 283}}, []int{14, 16}},
		},
		captions: only(21),
	},
}

// The names of the services.
const (
	vitcName     = "time code"
	captionsName = "captions"
	wssName      = "wide-screen signalling"
	teletextName = "teletext"
)

func (c carriage) room(service string) *room {
	if service == vitcName && c.vitc != nil {
		return &c.vitc.room
	}
	return map[string]*room{captionsName: c.captions, wssName: c.wss, teletextName: c.teletext}[service]
}

// roomFor refuses a service that a standard cannot carry.
func roomFor(std standard.Standard, service string) (*room, error) {
	if r := carriages[std.Raster.Lines].room(service); r != nil {
		return r, nil
	}
	var rasters []string
	for lines, c := range carriages {
		if c.room(service) != nil {
			rasters = append(rasters, fmt.Sprint(lines))
		}
	}
	slices.Sort(rasters)
	return nil, fmt.Errorf("%s cannot carry %s, which is for %s lines; drop it or change the standard",
		std.Name, service, strings.Join(rasters, " and "))
}

// schedule records which service has each line.
type schedule struct {
	std    standard.Standard
	owners map[int]string
}

func newSchedule(c Config) *schedule {
	s := &schedule{c.Standard, map[int]string{}}
	if set, _ := vits.For(c.Standard); c.VITS {
		for line := range set.Lines {
			s.owners[line] = "the test signals"
		}
	}
	for line := 1; c.Standard.FM != nil && !c.NoFieldIdent && line <= c.Standard.Raster.Lines; line++ {
		if c.Standard.FM.IdentLines.Has(line) {
			s.owners[line] = "SECAM's field identification"
		}
	}
	return s
}

// claim gives a service the lines that it asks for, or nil for its usual ones.
func (s *schedule) claim(service string, asked []int) error {
	room, err := roomFor(s.std, service)
	if err != nil {
		return err
	}
	for _, line := range s.wanted(room, asked) {
		if !room.allowed.Has(line) {
			return fmt.Errorf("%s cannot go on line %d; choose from %s", service, line, describe(room.allowed))
		}
		if owner := s.owners[line]; owner != "" && owner != service {
			return fmt.Errorf("line %d is wanted by both %s and %s; give the %[3]s other lines, or drop one of them",
				line, owner, service)
		}
		s.owners[line] = service
	}
	if lines := s.linesOf(service); len(lines[0]) == 0 || len(room.allowed) > 1 && len(lines[1]) == 0 {
		return fmt.Errorf("%s has no line in one of the fields; give it one in each", service)
	}
	return nil
}

// wanted repeats in the second field a list that has only the first.
func (s *schedule) wanted(room *room, lines []int) []int {
	r := s.std.Raster
	if lines == nil {
		lines = room.usual
	}
	if lines == nil {
		for line := 1; line <= r.Lines; line++ {
			if room.allowed.Has(line) && s.owners[line] == "" {
				lines = append(lines, line)
			}
		}
	} else if len(room.allowed) > 1 && slices.Max(lines) <= r.Lines/2 {
		for _, line := range lines {
			lines = append(slices.Clip(lines), line+r.Lines/2+1)
		}
	}
	return lines
}

// linesOf returns the lines of a service in each field.
func (s *schedule) linesOf(service string) (lines [2][]int) {
	for line := 1; line <= s.std.Raster.Lines; line++ {
		if s.owners[line] == service {
			field := s.std.Raster.FieldOf(line)
			lines[field] = append(lines[field], line)
		}
	}
	return lines
}

func describe(lines standard.Lines) string {
	var parts []string
	for _, r := range lines {
		parts = append(parts, fmt.Sprintf("%d-%d", r.First, r.Last))
	}
	return strings.Join(parts, " and ")
}
