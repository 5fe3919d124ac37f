package controllers

// This file adds an outside solver to a pod. The solver has a container of its own, so that its image needs nothing
// of ours, its memory limit is its own, and it sees neither the storage credentials nor the pod's other files:
//
//	launcher   an init container of our image, which copies a static program into a shared volume
//	solver     the solver's image, in which that program waits for a command and keeps its limits
//	nestsolve  our image, which writes the problem into the volume, gives the command, and checks and stores the answer
//
// solver is a native sidecar, so the pod ends with our container.

import (
	"path"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/outside"
)

const (
	launcherContainer = "launcher"
	solverContainer   = "solver"
	launcherProgram   = "nestsolve-launcher"

	sharedFolder  = "/nestsolve/shared"
	licenseFolder = "/nestsolve/license"

	// launcherMemory is added to the solver's limit. The launcher measures the solver itself, and stops it first.
	launcherMemory = "32Mi"
	// Our container does its work while the solver's waits, and so within what that one has requested.
	waitingCPU    = "100m"
	waitingMemory = "256Mi"
)

// outsideSetup returns the paths that [addSolver] gives an outside solver.
func outsideSetup(solver *v1.Solver) *outside.Setup {
	setup := &outside.Setup{Shared: sharedFolder}
	if solver.SecretRef != nil {
		setup.License = path.Join(licenseFolder, outside.LicenseKey)
	}
	return setup
}

// addSolver changes a pod of [newPodSpec].
func addSolver(spec *corev1.PodSpec, solver *v1.Solver, o *Options) {
	own := &spec.Containers[0]
	limits := own.Resources.Limits.DeepCopy()
	own.Resources.Requests = corev1.ResourceList{
		corev1.ResourceCPU:    resource.MustParse(waitingCPU),
		corev1.ResourceMemory: slices.MinFunc([]resource.Quantity{*limits.Memory(), resource.MustParse(waitingMemory)}, func(a, b resource.Quantity) int { return a.Cmp(b) }),
	}
	memory := limits.Memory()
	memory.Add(resource.MustParse(launcherMemory))
	limits[corev1.ResourceMemory] = *memory
	ownMemory := own.Resources.Limits.Memory()
	ownMemory.Add(*resource.NewQuantity(outside.QueueBytes, resource.BinarySI))
	own.Resources.Limits[corev1.ResourceMemory] = *ownMemory

	shared := addVolume(spec, "shared", sharedFolder, corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{}})
	own.VolumeMounts = append(own.VolumeMounts, shared)
	program := path.Join(sharedFolder, launcherProgram)
	install := corev1.Container{
		Name:                     launcherContainer,
		Image:                    own.Image,
		ImagePullPolicy:          own.ImagePullPolicy,
		Command:                  []string{launcherProgram, "install", program},
		Resources:                own.Resources,
		VolumeMounts:             []corev1.VolumeMount{shared},
		TerminationMessagePolicy: corev1.TerminationMessageFallbackToLogsOnError,
		SecurityContext:          restrictedContainer(),
	}

	shared.ReadOnly = true
	sidecar := corev1.Container{
		Name:            solverContainer,
		Image:           solver.Image,
		Command:         []string{program, "serve", path.Join(sharedFolder, outside.SocketName)},
		RestartPolicy:   new(corev1.ContainerRestartPolicyAlways),
		Resources:       corev1.ResourceRequirements{Requests: limits, Limits: limits},
		VolumeMounts:    []corev1.VolumeMount{shared, addVolume(spec, "tmp", "/tmp", corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{}})},
		SecurityContext: restrictedContainer(),
	}
	if o.SolverUser > 0 {
		sidecar.SecurityContext.RunAsUser, sidecar.SecurityContext.RunAsGroup = &o.SolverUser, &o.SolverUser
	}
	if solver.SecretRef != nil {
		// One fixed key, so that naming the storage's Secret gives nothing away.
		license := addVolume(spec, "license", licenseFolder, corev1.VolumeSource{Secret: &corev1.SecretVolumeSource{
			SecretName: solver.SecretRef.Name, Items: []corev1.KeyToPath{{Key: outside.LicenseKey, Path: outside.LicenseKey}},
		}})
		license.ReadOnly = true
		sidecar.VolumeMounts = append(sidecar.VolumeMounts, license)
	}
	spec.InitContainers = []corev1.Container{install, sidecar}
}

// stalledInit returns the first of those two init containers that waits or has failed, or nil.
func stalledInit(pod *corev1.Pod) *corev1.ContainerStatus {
	for k := range pod.Status.InitContainerStatuses {
		status := &pod.Status.InitContainerStatuses[k]
		failed := status.Name == launcherContainer && status.State.Terminated != nil && status.State.Terminated.ExitCode != 0
		if failed || status.State.Waiting != nil && (status.Name == launcherContainer || status.Name == solverContainer) {
			return status
		}
	}
	return nil
}
