package rf

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/standard"
)

// band is a run of evenly spaced channels.
type band struct {
	prefix        string
	first, last   int
	vision, width standard.Hertz // the carrier of the first, and the spacing
}

// The plans follow tuners' tables, not a standard.
var (
	uhf         = band{"", 21, 69, 471.25 * megahertz, 8 * megahertz}
	westernPlan = []band{
		{"E", 2, 4, 48.25 * megahertz, 7 * megahertz},
		{"E", 5, 12, 175.25 * megahertz, 7 * megahertz},
		uhf,
		{"S", 1, 10, 105.25 * megahertz, 7 * megahertz},
		{"S", 11, 20, 231.25 * megahertz, 7 * megahertz},
		{"S", 21, 41, 303.25 * megahertz, 8 * megahertz},
	}
	easternPlan = []band{
		{"R", 1, 2, 49.75 * megahertz, 9.5 * megahertz},
		{"R", 3, 5, 77.25 * megahertz, 8 * megahertz},
		{"R", 6, 12, 175.25 * megahertz, 8 * megahertz},
		uhf,
	}
	irishPlan = []band{
		{letters, 'A', 'C', 45.75 * megahertz, 8 * megahertz},
		{letters, 'D', 'J', 175.25 * megahertz, 8 * megahertz},
		uhf,
	}
	// Channels 2 to 4 are left out: their sound lies below the vision carrier.
	frenchPlan = []band{
		{"", 5, 10, 176 * megahertz, 8 * megahertz},
		uhf,
	}
	americanPlan = []band{
		{"", 2, 4, 55.25 * megahertz, 6 * megahertz},
		{"", 5, 6, 77.25 * megahertz, 6 * megahertz},
		{"", 7, 13, 175.25 * megahertz, 6 * megahertz},
		{"", 14, 83, 471.25 * megahertz, 6 * megahertz},
	}
)

// letters is the prefix of a band whose channels have letters for names.
const letters = "%"

func (b band) name(channel int) string {
	if b.prefix == letters {
		return string(rune(channel))
	}
	return b.prefix + strconv.Itoa(channel)
}

// Channel returns the vision carrier of a channel such as 36, E5 or R2. A number
// alone means the first channel of the plan that bears it.
func (s *System) Channel(name string) (standard.Hertz, error) {
	var ranges []string
	for _, b := range s.plan {
		for n := b.first; n <= b.last; n++ {
			own := b.name(n)
			withE := b == uhf && strings.EqualFold(name, "E"+own)
			if strings.EqualFold(name, own) || b.prefix+name == own || withE {
				return b.vision + standard.Hertz(n-b.first)*b.width, nil
			}
		}
		ranges = append(ranges, b.name(b.first)+"–"+b.name(b.last))
	}
	return 0, fmt.Errorf("system %s has no channel %q; choose from %s", s.Name, name, strings.Join(ranges, ", "))
}
