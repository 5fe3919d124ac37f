package figure

import "testing"

func TestLegendLeavesRoomForAWiderFont(t *testing.T) {
	const name, inDejaVuSans = "pmed, max-relative-regret", 132 // points wide, at size 10
	places, _ := Steps{Series: []Series{{Name: name}, {Name: "tsplib"}}}.placeLegend()
	if end := places[0].X + swatch + 5 + inDejaVuSans; places[1].Y != places[0].Y || places[1].X < end+5 {
		t.Errorf("the first entry ends at %v, and the second begins at %v", end, places[1])
	}
}
