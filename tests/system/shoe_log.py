"""An upright can of known size on the turntable of conf/machines/arm.ini, as that arm counts it."""

import math

from conftest import ROOT

ARM = ROOT / "conf/machines/arm.ini"
AXIS, RADIUS, LEVELS = (380, 0), 40, {"lower": 100, "upper": 112}


def counts(line, degrees):
    """The probe stays on the can's near side and the table turns, so two joints do the work."""
    shoulder_to_probe = (AXIS[0] - RADIUS, LEVELS[line] - 190)
    upper_arm, forearm = 280, math.hypot(110, 250)
    span = math.hypot(*shoulder_to_probe)
    elbow = -math.acos((span**2 - upper_arm**2 - forearm**2) / (2 * upper_arm * forearm))
    shoulder = math.atan2(*reversed(shoulder_to_probe)) - math.atan2(
        forearm * math.sin(elbow), upper_arm + forearm * math.cos(elbow))
    angles = (0, shoulder, elbow - math.atan2(250, 110), 0, 0)
    joints = [round(angle / math.tau * 200000) for angle in angles]
    return [*joints, round((180 - degrees) / 360 * 144000)]


def truth(line, degrees):
    x, y = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return [AXIS[0] + RADIUS * x, AXIS[1] + RADIUS * y, LEVELS[line], x, y, 0]
