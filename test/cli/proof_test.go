package cli

import (
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

const (
	boundChecked = "OK: the bound was checked"
	rejected     = "does not prove what the result claims"
)

// solveWithProof writes NAME.json and NAME.proof, and returns the first.
func solveWithProof(s shell.Shell, name, args string) string {
	result := s.Output(shell.Binary, strings.Fields("solve -o json --proof "+name+".proof "+args)...)
	s.Write(name+".json", result)
	return result
}

func TestVerifyProofsOfEachKind(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	s.Write("unreached.csv", "id,s,t\na,1,2\nb,,\n")
	s.Write("apart.csv", "id,s,t\na,1,\nb,,1\n")
	// Only s is best alone, and only t and u together reach 0.
	s.Write("zero.csv", "id,s,t,u\na,1,0,\nb,1,,0\n")
	const optimal, infeasible = "that the plan is optimal", "that no plan has a finite value"
	for args, want := range map[string]string{
		"data/road.tsp --facilities 1,2": optimal,
		"data/road.tsp --facilities 3,2,2,1 --objective max-relative-regret --threads 2":                      optimal,
		"--demand data/villages.csv --sites data/depots.csv --weight people --existing West --facilities 1,2": optimal,
		"--matrix unreached.csv --facilities 1,2 --skip-unreachable":                                          optimal,
		"--matrix unreached.csv --facilities 1,2":                                                             infeasible,
		"--matrix apart.csv --facilities 2,1":                                                                 infeasible,
		"--matrix zero.csv --facilities 1,2 --objective max-relative-regret":                                  infeasible,
		"data/road.tsp --facilities 1,2 --time-limit 1ns":                                                     "only the bound 0",
	} {
		solveWithProof(s, "r", args)
		wantText(t, s.Nestsolve(0, "verify", "r.json", "--require-proof"), boundChecked, want)
	}
}

func TestVerifyRejectsAWrongProof(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	result := solveWithProof(s, "road", "data/road.tsp --facilities 1")
	proof := s.Read("road.proof")

	// The plan that opens site 2 is valid. The claim that it is optimal is false.
	s.Write("worse.json", strings.NewReplacer(`"open":["3"]`, `"open":["2"]`, `":18,`, `":25,`, `": 18,`, `": 25,`).Replace(result))
	wantText(t, s.Nestsolve(1, "verify", "worse.json"), "MISMATCH proof", rejected, "at least 25", "its bound is not proven")

	s.Write("twice.json", strings.Replace(result, `"value":`, `"value": 1, "value":`, 1))
	wantText(t, s.Nestsolve(1, "verify", "twice.json"), `duplicate field "value"`)
	s.Write("twice.json", strings.Replace(result, `"value":`, `"value": 1, "Value":`, 1))
	wantText(t, s.Nestsolve(1, "verify", "twice.json"), "value: the result says 1,")

	s.Write("other.tsp", strings.Replace(road, "30 0", "20 0", 1))
	solveWithProof(s, "other", "other.tsp --facilities 1")
	wantText(t, s.Nestsolve(1, "verify", "road.json", "--proof", "other.proof"), "other.proof "+rejected)

	flipped := []byte(proof)
	flipped[len(flipped)/2] ^= 1
	for _, damaged := range []string{"", proof[:len(proof)-1], string(flipped), proof + "x"} {
		s.Write("road.proof", damaged)
		wantText(t, s.Nestsolve(1, "verify", "road.json"), "road.proof was altered or replaced")
		wantText(t, s.Nestsolve(1, "verify", "road.json", "--proof", "road.proof"), rejected)
	}
	s.Run(0, "rm", "road.proof")
	wantText(t, s.Nestsolve(1, "verify", "road.json"), "road.proof is missing")
	wantText(t, s.Nestsolve(0, "show", "road.json"), "Proof: ", "road.proof")

	wantText(t, s.Run(2, "sh", "-c", shell.Binary+" solve data/road.tsp --facilities 1 -o json --proof same > same"), "the result is printed to that file")

	s.Write("sent/road.json", result)
	s.Write("sent/road.proof", proof)
	wantText(t, s.Nestsolve(0, "verify", "sent/road.json"), boundChecked, "sent/road.proof")
}

func TestVerifyAResultThatNamesNoProof(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	s.Write("plain.json", s.Output(shell.Binary, "solve", "data/road.tsp", "--facilities", "1,2", "-o", "json"))
	wantText(t, s.Nestsolve(0, "verify", "plain.json"), "The bound was not checked", scope)
	wantText(t, s.Nestsolve(1, "verify", "plain.json", "--require-proof"), "one is required, and the result has no proof")

	result := solveWithProof(s, "later", "data/road.tsp --facilities 1,2 --seed 2")
	wantText(t, s.Nestsolve(0, "verify", "plain.json", "--require-proof", "--proof", "later.proof"), boundChecked)

	s.Write("given-up.json", regexp.MustCompile(`"proof": \{[^}]*\}`).ReplaceAllString(result, `"proof": {"message": "it grew too large"}`))
	wantText(t, s.Nestsolve(0, "verify", "given-up.json"), "The bound was not checked", "it grew too large")
	wantText(t, s.Nestsolve(1, "verify", "given-up.json", "--require-proof"), "it grew too large")
}

func TestVerifyNamesAnotherPlatformWhereSinesMatter(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	s.Write("empty.proof", "")
	for args, sines := range map[string]bool{"--demand data/villages.csv": true, "data/road.tsp": false} {
		result := solveWithProof(s, "here", args+" --facilities 1,2")
		s.Write("there.json", strings.Replace(result, runtime.GOOS+"/"+runtime.GOARCH, "plan9/mips", 1))
		for name, want := range map[string]bool{"here.json": false, "there.json": sines} {
			if got := s.Nestsolve(1, "verify", name, "--proof", "empty.proof"); strings.Contains(got, "last bit") != want {
				t.Errorf("%s, %s:\n%s", args, name, got)
			}
		}
	}
}

func TestRunWithProofs(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	s.Write("data/proofs.yaml", study+"  proofs: true\n")
	wantText(t, s.Nestsolve(0, "run", "data/proofs.yaml"), "Results with a proof", "8 of 8")
	wantText(t, s.Nestsolve(0, "run", "data/proofs.yaml"), "0 run now, 8 already stored")
	s.Run(0, "mv", "out", "moved")
	wantText(t, s.Nestsolve(0, "verify", "moved", "--require-proof"), ".json: plan and bound", "by its proof: 8")
	wantText(t, s.Nestsolve(2, "verify", "moved", "--proof", "a.proof"), "for a single result")

	wantText(t, s.Nestsolve(0, "run", "data/study.yaml", "--out", "moved"), "8 run now")
	wantText(t, s.Nestsolve(0, "verify", "moved"), ".json: plan only", "by its proof: 8", "was not checked: 8", scope)
	wantText(t, s.Nestsolve(1, "verify", "moved", "--require-proof"), "one is required", "could not be checked: 8")

	// A report would show this as a result, so verify must not take it for a failure.
	s.Write("moved/failures/road/x.json", strings.Replace(s.Read(s.Find("moved/results/road/*.json")[0]), `"value": `, `"value": 1`, 1))
	wantText(t, s.Nestsolve(1, "verify", "moved"), "failures/road/x.json: value:")

	proofs := s.Find("moved/results/road/*.proof")
	s.Run(0, "rm", proofs[0])
	s.Run(0, "truncate", "-s", "20", proofs[1])
	wantText(t, s.Nestsolve(1, "verify", "moved"), filepath.Base(proofs[0])+" is missing", filepath.Base(proofs[1])+" was altered", "by its proof: 6")
}

func TestProofsOnS3(t *testing.T) {
	s, server := shell.New(t), testenv.MinIO(t)
	s.Env = []string{"AWS_ENDPOINT_URL=" + server.Endpoint, "AWS_ACCESS_KEY_ID=" + server.AccessKey, "AWS_SECRET_ACCESS_KEY=" + server.SecretKey}
	writeStudy(s)
	s.Write("data/proofs.yaml", study+"  proofs: true\n")
	prefix := "s3://" + server.Bucket + "/team"
	s.Nestsolve(0, "run", "data/proofs.yaml", "--out", prefix)
	all := s.Nestsolve(0, "verify", prefix, "--require-proof")
	wantText(t, all, "by its proof: 8")
	wantText(t, s.Nestsolve(0, "verify", prefix+"/"+resultKey.FindString(all)), boundChecked, "Proof: "+prefix)
}

func TestVerifyExportsForVeriPB(t *testing.T) {
	s := shell.New(t)
	writeStudy(s)
	s.Write("data/proofs.yaml", study+"  proofs: true\n")
	s.Nestsolve(0, "run", "data/proofs.yaml")
	wantExported := func(location, folder, files string) {
		t.Helper()
		output := s.Nestsolve(0, "verify", location, "--export-veripb", folder)
		pairs := len(s.Find(folder + files + ".pbp"))
		wantText(t, output, fmt.Sprintf("Exported %d refutations", pairs))
		// The printed command must give the program each pair. test/veripb runs the real one.
		s.Write("veripb", "#!/bin/sh\ntest -s \"$1\" && test -s \"$2\" && echo pair\n")
		_, command, _ := strings.Cut(output, "rejected:\n")
		if got := s.Run(0, "sh", "-c", "chmod +x veripb; PATH=$PWD:$PATH; "+command); got != strings.Repeat("pair\n", pairs) {
			t.Errorf("%s gives %q for %d pairs", command, got, pairs)
		}
	}
	result := s.Find("out/results/road/*_sum_*.json")[0]
	wantExported(result, "one result's", "/*")
	wantExported("out", "all", "/*/*/*")
	wantText(t, s.Nestsolve(1, "verify", result, "--export-veripb", "all"), "all is not empty")

	s.Write("empty.proof", "")
	wantText(t, s.Nestsolve(1, "verify", result, "--proof", "empty.proof", "--export-veripb", "none"), rejected)
	s.Write("plain.json", s.Output(shell.Binary, "solve", "data/road.tsp", "--facilities", "1", "-o", "json"))
	wantText(t, s.Nestsolve(1, "verify", "plain.json", "--export-veripb", "none"), "there is no proof to export")
	s.Run(1, "test", "-e", "none")
}
