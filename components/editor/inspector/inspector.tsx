import type { ReactNode } from 'react';
import { DepthSection } from './depth-section';
import styles from './inspector.module.css';
import { MaskSection } from './mask-section';
import { StereoSection } from './stereo-section';

export function Inspector(): ReactNode {
  return (
    <>
      <div className={styles.scrolling}>
        <MaskSection />
        <DepthSection />
      </div>
      <StereoSection />
    </>
  );
}
