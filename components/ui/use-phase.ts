import { useEffect, useState } from 'react';
import { PHASE_SECONDS } from '@/lib/stereo/layout';

/** Which of a layout's pictures is up, for layouts that show several in turn. */
export function usePhase(phases: number): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    if (phases < 2) return undefined;
    const timer = setInterval(() => setTicks((count) => count + 1), PHASE_SECONDS * 1000);
    return () => clearInterval(timer);
  }, [phases]);
  return ticks % Math.max(phases, 1);
}
