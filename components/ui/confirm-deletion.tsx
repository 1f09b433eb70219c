import type { ReactNode } from 'react';
import { Button } from './button';
import { Modal, ModalActions } from './modal';

/** `children` say what is lost. */
export function ConfirmDeletion({
  name,
  onDelete,
  onClose,
  children,
}: {
  name: string;
  onDelete: () => void;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  return (
    <Modal title={`Delete ${name}?`} width={420} onClose={onClose}>
      <p>{children}</p>
      <ModalActions>
        <Button onClick={onClose}>Keep it</Button>
        <Button
          isPrimary
          onClick={() => {
            onDelete();
            onClose();
          }}
        >
          Delete
        </Button>
      </ModalActions>
    </Modal>
  );
}
