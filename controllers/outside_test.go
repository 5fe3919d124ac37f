package controllers

import (
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/solverpod"
)

const mine = "\nsolvers: [{name: mine, image: lab/mine:1, command: [solve], secretRef: {name: default-keys}}]"

func TestAllowedImages(t *testing.T) {
	for pattern, images := range map[string]struct{ allowed, refused string }{
		"lab/mine:1":    {"lab/mine:1", "lab/mine lab/mine:10 lab/mine:1@sha256:ab other/lab/mine:1"},
		"lab/mine:*":    {"lab/mine:1 lab/mine:1@sha256:ab", "lab/mine lab/miner:1"},
		"python:*":      {"python:3", "python:5000/other"},
		"lab/mine@*":    {"lab/mine@sha256:ab", "lab/mine:1"},
		"example.org/*": {"example.org/a example.org/a/b:1", "example.org.example.com/a example.org:5000/a"},
		"*":             {"a example.org/a:1", ""},
	} {
		if err := checkSolverOptions(&Options{SolverImages: []string{pattern}}); err != nil {
			t.Error(err)
		}
		for want, list := range map[bool]string{true: images.allowed, false: images.refused} {
			for image := range strings.FieldsSeq(list) {
				if imageMatches(pattern, image) != want {
					t.Errorf("%s allows %s: %v", pattern, image, !want)
				}
			}
		}
	}
	for _, pattern := range []string{"", "example.org*", "*/mine", "a/*/b", "a, b"} {
		if checkSolverOptions(&Options{SolverImages: []string{pattern}}) == nil {
			t.Errorf("%q is accepted", pattern)
		}
	}
}

func TestSolverIsRefusedACloudIdentity(t *testing.T) {
	solver, own := &v1.Solver{Name: "mine", Image: "a"}, &v1.PodSettings{ServiceAccountName: "plain"}
	identity := v1.Storage{WorkloadIdentity: true}
	for _, c := range []struct {
		solver            *v1.Solver
		storage, fallback v1.Storage
		pod               *v1.PodSettings
		want              string
	}{
		{solver, defaultStorage, defaultStorage, nil, ""},
		{solver, defaultStorage, identity, own, ""},
		{nil, identity, identity, nil, ""},
		{solver, identity, defaultStorage, own, "give storage a secretRef"},
		{solver, defaultStorage, identity, nil, "set pod.serviceAccountName"},
		{&v1.Solver{Name: "mine"}, defaultStorage, defaultStorage, nil, "mine has no image"},
	} {
		why := refuseSolver(c.solver, c.storage, c.pod, &Options{SolverImages: []string{"*"}, DefaultStorage: c.fallback})
		if (why == nil) != (c.want == "") || !strings.Contains(deref(why).message, c.want) {
			t.Errorf("%+v, want %q", why, c.want)
		}
	}
}

func TestSolverIsBlockedUntilItsImageIsAllowed(t *testing.T) {
	env := newEnvironment(t)
	stop := env.operate()
	c, solve := env.newCampaign("study", oneSolve+"\nmethods: [cover, mine]"+mine), env.newSolve("one", "method: mine"+mine)
	env.contains(env.awaitCondition(c, v1.ConditionBlocked, reasonSolverNotAllowed), "mine has the image lab/mine:1, and this cluster allows none")
	env.awaitCondition(solve, v1.ConditionBlocked, reasonSolverNotAllowed)
	if jobs := env.jobs(); len(jobs) > 0 || c.Status.Phase != v1.PhaseBlocked {
		t.Errorf("%d Jobs, and the phase %s", len(jobs), c.Status.Phase)
	}
	env.must(env.Delete(t.Context(), c))

	stop()
	env.options.SolverImages, env.options.SolverUser, env.options.PodHTTPProxy = []string{"lab/*"}, 65534, "http://lab:password@proxy"
	stop = env.operate()
	checkSolverContainer(t, env.nextPod()) // The namespace admits only restricted pods.

	// A Job that still waits is withdrawn with the permission.
	stop()
	env.options.SolverImages = []string{"other/*"}
	env.operate()
	env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonSolverNotAllowed), "allows other/*")
	env.awaitJobs(0)
}

func checkSolverContainer(t *testing.T, pod *corev1.Pod) {
	t.Helper()
	solver := pod.Spec.InitContainers[1]
	if limits := solver.Resources.Limits; solver.Image != "lab/mine:1" || len(solver.Env)+len(solver.EnvFrom) > 0 ||
		*solver.SecurityContext.RunAsUser != 65534 || limits.Cpu().MilliValue() != 1000 ||
		limits.Memory().Value()-32<<20 != pod.Spec.Containers[0].Resources.Limits.Memory().Value()-96<<20 {
		t.Errorf("the solver's container is %+v", solver)
	}
	for _, mount := range solver.VolumeMounts {
		if mount.ReadOnly == (mount.MountPath == "/tmp") || mount.Name == filesVolume {
			t.Errorf("it has the mount %+v", mount)
		}
	}
	for _, volume := range pod.Spec.Volumes {
		if secret := volume.Secret; volume.EmptyDir == nil && (secret == nil || len(secret.Items) != 1 || secret.Items[0].Key != "license") {
			t.Errorf("the pod has the volume %+v", volume)
		}
	}
	if setup := taskOf(pod).Outside; setup == nil || setup.License != licenseFolder+"/license" || pod.Spec.ShareProcessNamespace != nil {
		t.Errorf("the setup is %+v", setup)
	}
}

func TestBatchPodMayNotRunASolver(t *testing.T) {
	solve := v1.Solve{Method: "mine", Solvers: []v1.Solver{{Name: "mine", Image: "a"}}}
	prog, err := solverProgram([]v1.Solve{solve}, &batch.Spec{}, solverpod.Place{}, &mounts{})
	if err != nil || prog.solver != nil || strings.Contains(prog.env[0].Value, `"outside"`) {
		t.Errorf("%+v, %v", prog, err)
	}
}

func TestFalseBoundRaisesTheAlarmWhileSolvesRun(t *testing.T) {
	env := newEnvironment(t)
	env.options.SolverImages, env.options.ProgressInterval = []string{"*"}, 100*time.Millisecond
	env.operate()
	c := env.newCampaign("study", oneSolve+"\nmethods: [cover, mine]"+mine)
	lines := map[v1.Method]v1.Summary{
		"cover": {Problem: "p", Value: new(61.0), Bound: new(50.0)},
		"mine":  {Problem: "p", Value: new(70.0), Bound: new(63.0), Gap: new(0.1), BoundIsClaimed: true},
	}
	pods := env.awaitPods(2)
	for _, pod := range pods {
		env.logs.Store(pod.Name, asLine(lines[taskOf(&pod).Solve.Method]))
		env.start(&pod)
	}
	env.contains(env.awaitCondition(c, v1.ConditionDisagreement, reasonDisagreement), "mine (seed 1) claims a bound of 63, but cover (seed 1) has a plan of value 61")
	for _, solve := range env.solves() {
		if solve.Spec.Method == "mine" && solve.Status.Display.Gap != "10% (claimed)" {
			t.Errorf("the gap is shown as %q", solve.Status.Display.Gap)
		}
	}
	for _, pod := range pods {
		last := lines[taskOf(&pod).Solve.Method]
		last.Outcome = map[bool]v1.Outcome{true: v1.Feasible, false: v1.TimeLimit}[last.BoundIsClaimed]
		env.exit(&pod, solverpod.ExitStored, last)
	}
	await(env, c, func() bool {
		return c.Status.Counts == v1.Counts{Total: 2, Feasible: 1, TimeLimit: 1} && c.Status.Phase == v1.PhaseReporting
	})
	if !meta.IsStatusConditionTrue(c.Status.Conditions, v1.ConditionDisagreement) {
		t.Error("the alarm has ended")
	}
}

func TestSolverOfASolveCannotBeChanged(t *testing.T) {
	env := newEnvironment(t)
	solve := env.newSolve("one", "method: mine"+mine)
	await(env, solve, func() bool { return true })
	solve.Spec.Solvers[0].Command = []string{"other"}
	if err := env.Update(t.Context(), solve); !apierrors.IsInvalid(err) || !strings.Contains(err.Error(), "solvers cannot be changed") {
		t.Error(err)
	}
}
