package cli

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

const (
	road = "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 5 0\n3 12 0\n4 30 0\n"

	villages = "id,longitude,latitude,people\n007,10.0,50.0,3\nB,10.2,50.1,1\nC,10.5,49.9,2\nD,10.9,50.3,8\n"
	depots   = "id,longitude,latitude\nWest,10.05,50.0\nMiddle,10.4,50.0\nEast,10.8,50.2\n"
	minutes  = "demand,site,distance\na,X,4.5\na,Y,9\nb,Y,2.25\nc,X,7\nc,Y,8\nc,Z,1\n"

	study = `apiVersion: nestsolve.dev/v1
kind: Campaign
metadata: {name: study}
spec:
  instances:
  - {uri: road.tsp, facilities: ["1,2"]}
  - {generate: {points: 30}, facilities: ["3,2"]}
  - {demand: {uri: villages.csv}, sites: {uri: depots.csv}, weight: people, existing: [West], facilities: ["1,2"]}
  - {matrix: {uri: minutes.csv}, facilities: ["1,2"]}
  objectives: [sum-absolute-regret, max-relative-regret]
`
	scope = "only the plan is checked and not the bound"
)

var resultKey = regexp.MustCompile(`results/[^ ,]+\.json`)

func writeStudy(s shell.Shell) {
	for name, content := range map[string]string{
		"road.tsp": road, "villages.csv": villages, "depots.csv": depots, "minutes.csv": minutes, "study.yaml": study,
	} {
		s.Write("data/"+name, content)
	}
}

func TestVerifyOneResult(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	result := s.Nestsolve(0, "solve", "data/road.tsp", "--facilities", "1,2", "-o", "json")
	s.Write("road.json", result)
	wantText(t, s.Nestsolve(0, "verify", "road.json"), "OK", "value (30)", scope)

	s.Write("forged.json", strings.Replace(result, `"value": 30`, `"value": 29`, 1))
	wantText(t, s.Nestsolve(1, "verify", "forged.json"), "MISMATCH value: the result says 29, and it is 30")
	s.Write("cut.json", result[:len(result)/2])
	wantText(t, s.Nestsolve(1, "verify", "cut.json"), "cut.json: not a result")
	s.Write("other.tsp", strings.Replace(road, "30 0", "31 0", 1))
	wantText(t, s.Nestsolve(1, "verify", "road.json", "--instance", "other.tsp"), "MISMATCH hash", "MISMATCH radius of period 1")

	s.Run(0, "mv", "data", "moved")
	wantText(t, s.Nestsolve(1, "verify", "road.json"), "was not checked", "--instance")
	wantText(t, s.Nestsolve(0, "verify", "road.json", "--instance", "moved/road.tsp"), "OK")
}

func TestVerifyAPlannersData(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	solve := `"$0" solve --facilities 1,2 -o json `
	s.Run(0, "sh", "-c", solve+"--demand data/villages.csv --sites data/depots.csv --weight people --existing West >points.json", shell.Binary)
	s.Run(0, "sh", "-c", solve+"--matrix data/minutes.csv >matrix.json", shell.Binary)
	wantText(t, s.Nestsolve(0, "verify", "points.json"), "OK")

	s.Run(0, "mv", "data", "moved")
	wantText(t, s.Nestsolve(0, "verify", "matrix.json", "--instance", "moved/minutes.csv"), "OK")
	wantText(t, s.Nestsolve(1, "verify", "points.json", "--instance", "moved/villages.csv"), "several tables")
	tables := []string{"verify", "points.json", "--demand", "moved/villages.csv", "--sites", "moved/depots.csv"}
	wantText(t, s.Nestsolve(0, tables...), "OK")
	s.Write("moved/villages.csv", strings.Replace(villages, ",8\n", ",9\n", 1))
	wantText(t, s.Nestsolve(1, tables...), "MISMATCH hash", "MISMATCH radius of period 1")
}

func TestVerifyAFolderThatHasMoved(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	s.Nestsolve(0, "run", "data/study.yaml", "--out", "first")
	s.Run(0, "sh", "-c", "mv data moved && mv first out")
	wantText(t, s.Nestsolve(0, "verify", "out"), "match their instances: 8", scope)
	wantText(t, s.Nestsolve(0, "verify", "out", "--instances", "moved"), "match their instances: 8")
	path := s.Find("out/results/road/*_sum_*.json")[0]
	wantText(t, s.Nestsolve(0, "verify", path), "OK")

	result := s.Read(path)
	s.Write("out/results/road/impossible.json", `{"schemaVersion": 1`)
	s.Write("out/results/road/"+filepath.Base(path), strings.Replace(result, `"radius":18`, `"radius":17`, 1))
	wantText(t, s.Nestsolve(1, "verify", "out"), filepath.Base(path)+": radius of period 1", "impossible.json is damaged", "could not be checked: 2")
}

func TestVerifyFindsABoundAboveAnotherPlan(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	result := s.Nestsolve(0, "solve", "data/road.tsp", "--facilities", "1", "-o", "json")
	s.Write("out/results/road/right.json", result)
	// The plan that opens site 2 is valid. The claim that it is optimal is false.
	s.Write("out/results/road/wrong.json", strings.NewReplacer(`"open":["3"]`, `"open":["2"]`, `":18,`, `":25,`, `": 18,`, `": 25,`).Replace(result))
	wantText(t, s.Nestsolve(0, "verify", "out/results/road/wrong.json"), "value (25)")
	wantText(t, s.Nestsolve(1, "verify", "out"), "proves a bound of 25", "results disagree")
	wantText(t, s.Nestsolve(0, "report", "out"), "ALARM")
}

func TestVerifyAndReportOnS3(t *testing.T) {
	s, server := shell.New(t), testenv.MinIO(t)
	s.Env = []string{"AWS_ENDPOINT_URL=" + server.Endpoint, "AWS_ACCESS_KEY_ID=" + server.AccessKey, "AWS_SECRET_ACCESS_KEY=" + server.SecretKey}
	writeStudy(s)
	prefix := "s3://" + server.Bucket + "/team"
	s.Nestsolve(0, "run", "data/study.yaml", "--out", prefix)
	s.Run(0, "rm", "-r", "data")
	wantText(t, s.Nestsolve(0, "verify", prefix), "match their instances: 8")
	s.Nestsolve(0, "report", prefix, "--out", "local")
	wantText(t, s.Nestsolve(0, "verify", prefix+"/"+resultKey.FindString(s.Read("local/results.csv"))), "OK")
}
